/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's state machine. The driver, sysfs and sleep bring it events, which
 * it takes one at a time. Documentation/module.rst has its diagram.
 */
#ifndef PUFKEY_MACHINE_H
#define PUFKEY_MACHINE_H

#include "unlock.h"

enum pufkey_state {
	/* No PUF is open: */
	PUFKEY_STATE_WAITING,	/* another driver has yet to appear */
	PUFKEY_STATE_NO_PUF,	/* see the fault */
	/* A PUF is open: */
	PUFKEY_STATE_ENROLLING,	/* for raw reads alone */
	PUFKEY_STATE_NO_KEY,	/* see the fault */
	PUFKEY_STATE_READY,
};

enum pufkey_wipe {
	PUFKEY_WIPE_NONE,
	PUFKEY_WIPE_PENDING,	/* put off, for a file that is missing */
	PUFKEY_WIPE_HELD,	/* done, but the read is held for such a file */
	PUFKEY_WIPE_DONE,
	PUFKEY_WIPE_FAILED,
};

/* All that is public of the machine. */
struct pufkey_view {
	enum pufkey_state state;
	enum pufkey_wipe wipe;
	bool locked;			/* the one-way switch */
	struct pufkey_fault fault;
	struct pufkey_outcome outcome;	/* if it is ready */
};

/* @state_changed is called after each event that has set the state. */
void pufkey_machine_init(const struct pufkey_config *config, void (*state_changed)(void));

/* As of the end of the last event. This never waits for one. */
void pufkey_machine_view(struct pufkey_view *view);
bool pufkey_machine_is_waiting(void);
bool pufkey_machine_is_locked(void);
const char *pufkey_state_name(const struct pufkey_view *view);

/* No PUF will open, for this reason. @dev may be NULL. */
void pufkey_machine_fail(struct device *dev, const struct pufkey_fault *fault);

/*
 * Makes the first attempt on @source, which must last until the detach. Returns
 * 0 with or without keys, or -EPROBE_DEFER and stays detached.
 */
int pufkey_machine_attach(struct device *dev, const struct pufkey_source *source);
void pufkey_machine_detach(void);

/* The boot's last attempt, after one that lacked a file. Or else -EALREADY. */
int pufkey_machine_retry(void);

/*
 * An attempt with a helper file from userspace. Returns 0 if the keys are that
 * file's, -ENOKEY if it gave none, or -EALREADY if there is no call for one.
 */
int pufkey_machine_try(const struct pufkey_file *given);

/* Makes a helper file from this boot's read, and then an attempt with it. */
int pufkey_machine_enroll(void);

/* Throws the switch: no key is derived again before a reboot. */
int pufkey_machine_lock(void);

/* Wipes the PUF now, and after each sleep. */
int pufkey_machine_wipe(void);

/*
 * These read as a file does, and return a length or an error. The first reads what
 * the next attempt would, if raw reads are allowed now.
 */
ssize_t pufkey_machine_read_raw(u64 offset, u8 *buffer, size_t bytes);
ssize_t pufkey_machine_read_helper(u64 offset, u8 *buffer, size_t bytes);
ssize_t pufkey_machine_read_renewed(u64 offset, u8 *buffer, size_t bytes);

/* Before memory is saved: drops the held root, and carries out a wipe that was put off. */
void pufkey_machine_hibernate(void);

/* After sleep: recovers a root that was dropped, and wipes the PUF anew. */
void pufkey_machine_resume(void);

#endif
