/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The reads of one chip, and which parts of them behave like a PUF.
 *
 * Offsets count bytes from the start of the reads. A chip covers a range of them,
 * cut into blocks; each block is healthy or has a fault.
 */
#ifndef PUFKEY_CHIP_H
#define PUFKEY_CHIP_H

#include "lib/base/findings.h"
#include "lib/reads/reads.h"

#define PUFKEY_BLOCK_BYTES	16
#define PUFKEY_BLOCK_BITS	128
#define PUFKEY_MAX_CHIP_READS	4096

enum pufkey_fault {
	PUFKEY_HEALTHY,
	PUFKEY_FAULT_CONSTANT,
	PUFKEY_FAULT_BIASED,
	PUFKEY_FAULT_TEXT,
	PUFKEY_FAULT_REPEATING,
	PUFKEY_FAULT_STRUCTURED,
	PUFKEY_FAULT_NOISELESS,
	PUFKEY_FAULT_ERRATIC,
	PUFKEY_FAULT_WRITTEN,
	PUFKEY_FAULT_SHARED,
	PUFKEY_FAULT_COUNT,
};

/* Flags: the reasons to think that software wrote a byte. */
enum pufkey_doubt {
	PUFKEY_STEADY = 1,	/* it is the same in each of several reads */
	PUFKEY_SUSPECT = 2,	/* a mask leaves it out, since that costs little */
	PUFKEY_BARRED = 4,	/* no key may use it */
};

/* Reads of other boards of the same design, which line up with a chip's own. */
struct pufkey_others {
	const struct pufkey_read *read;
	size_t count;
};

struct pufkey_block {
	enum pufkey_fault fault;
	unsigned int unstable;	/* cells on which the reads disagree */
	double noise;		/* expected of a fresh read, from the majority */
	size_t period_bits;	/* of a repeating block */
};

struct pufkey_chip {
	const struct pufkey_read **read;	/* those not left out */
	size_t count;
	size_t start, end;
	struct pufkey_address address;		/* of offset 0 */
	/* The reads are signs of transformed counts, not memory. */
	bool signs;
	struct pufkey_others others;

	u8 *majority;		/* by offset; ties go to the first read */
	u8 *doubts;		/* for each byte from @start on */
	struct pufkey_block *block;
	size_t blocks;
};

/* A length of 0 reaches to the end of the shortest read. */
struct pufkey_range {
	size_t offset, length;
};

/* Blocks @first to @first + @count - 1. */
struct pufkey_run {
	size_t first, count;
};

int pufkey_chip_check_count(size_t count, struct pufkey_findings *findings);

/* Takes a copy of the list @read. Free @chip even if this refuses. */
int pufkey_chip_init(struct pufkey_chip *chip,
		     const struct pufkey_read *const *read, size_t count,
		     struct pufkey_range range,
		     struct pufkey_findings *findings);
void pufkey_chip_free(struct pufkey_chip *chip);

static inline size_t pufkey_chip_offset(const struct pufkey_chip *chip,
					size_t block)
{
	return chip->start + block * PUFKEY_BLOCK_BYTES;
}

static inline const u8 *pufkey_chip_cells(const struct pufkey_chip *chip,
					  size_t block)
{
	return chip->majority + pufkey_chip_offset(chip, block);
}

/* The addresses of @run or, if the reads have none, its offsets. */
static inline struct pufkey_area pufkey_chip_area(const struct pufkey_chip *chip,
						  struct pufkey_run run)
{
	return (struct pufkey_area){
		chip->address.value + pufkey_chip_offset(chip, run.first),
		run.count * PUFKEY_BLOCK_BYTES
	};
}

/* Names a range of offsets for people, such as "addresses 0x900000-0x900fff". */
struct pufkey_range_name {
	char text[48];
};

struct pufkey_range_name pufkey_range_name(struct pufkey_address start,
					   struct pufkey_range range);
struct pufkey_range_name pufkey_chip_name(const struct pufkey_chip *chip,
					  struct pufkey_run run);

static inline struct pufkey_run pufkey_chip_whole(const struct pufkey_chip *chip)
{
	return (struct pufkey_run){ 0, chip->blocks };
}

/* For each cell of @run, the number of reads in which it is 1. */
void pufkey_chip_tally(const struct pufkey_chip *chip, struct pufkey_run run,
		       u16 *ones);

/* Gives @fault to those blocks of @run that have none yet. */
void pufkey_chip_mark(struct pufkey_chip *chip, struct pufkey_run run,
		      enum pufkey_fault fault, size_t period_bits);

/* Moves @run, at first all zeros, to the next blocks with one same fault. */
bool pufkey_chip_next_run(const struct pufkey_chip *chip,
			  struct pufkey_run *run);

size_t pufkey_chip_count(const struct pufkey_chip *chip,
			 enum pufkey_fault fault);

/* The mean over the healthy blocks of @run, or -1 from a single read. */
double pufkey_chip_noise(const struct pufkey_chip *chip, struct pufkey_run run);

#endif
