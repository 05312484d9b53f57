// SPDX-License-Identifier: GPL-2.0
#include "call.h"

#include <locale.h>

struct running {
	struct pufkey_call call;
	enum libpufkey_result (*work)(struct pufkey_call *call);
	enum libpufkey_result result;
};

const char *libpufkey_version(void)
{
	return PUFKEY_VERSION;
}

static void run(void *context)
{
	struct running *running = context;
	struct pufkey_call *call = &running->call;
	struct libpufkey_report *findings;

	call->report = pufkey_report_new();
	findings = pufkey_put(call->report, "findings", LIBPUFKEY_LIST);
	running->result = running->work(call);
	pufkey_put_findings(findings, &call->findings);
	pufkey_findings_free(&call->findings);
}

enum libpufkey_result pufkey_call(enum libpufkey_result (*work)(struct pufkey_call *call),
				  const void *arguments, struct libpufkey_report **report)
{
	/* The caller's locale may write numbers with a decimal comma. */
	const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	struct running running = { .call.arguments = arguments, .work = work };
	bool finished = false;

	if (plain) {
		const locale_t callers = uselocale(plain);

		finished = pufkey_guard(run, &running);
		uselocale(callers);
		freelocale(plain);
	}
	if (report)
		*report = finished ? running.call.report : NULL;
	else if (finished)
		libpufkey_report_free(running.call.report);
	return finished ? running.result : LIBPUFKEY_NO_MEMORY;
}

struct allocation {
	size_t bytes;
	void *memory;
};

static void allocate(void *context)
{
	struct allocation *allocation = context;

	allocation->memory = pufkey_alloc(1, allocation->bytes);
}

void *pufkey_call_alloc(size_t bytes)
{
	struct allocation allocation = { bytes, NULL };

	pufkey_guard(allocate, &allocation);
	return allocation.memory;
}
