// SPDX-License-Identifier: GPL-2.0
#include "trial.h"

#include <stdlib.h>

#include "lib/enroll/recover.h"

void trial_init(struct trial *trial, struct sim_source source, size_t count,
		size_t bytes)
{
	static char name[16] = "simulated";

	trial->count = count;
	for (source.read = 0; source.read < count; source.read++) {
		struct pufkey_read *read = &trial->read[source.read];

		*read = (struct pufkey_read){
			.name = name, .data = pufkey_alloc(bytes, 1), .bytes = bytes
		};
		sim_sram(&source, read->data, bytes);
	}
}

void trial_free(struct trial *trial)
{
	for (size_t r = 0; r < trial->count; r++)
		pufkey_free(trial->read[r].data);
}

struct pufkey_enrollment *trial_enroll(const struct pufkey_read *read, size_t count,
				       const struct pufkey_request *request)
{
	struct pufkey_enrollment *enrollment = pufkey_enrollment_new();
	const struct pufkey_read *list[TRIAL_MAX_READS];
	struct pufkey_findings findings = {};

	for (size_t r = 0; r < count; r++)
		list[r] = &read[r];
	if (pufkey_enroll(enrollment, list, count, request, &findings)) {
		pufkey_enrollment_free(enrollment);
		enrollment = NULL;
	}
	pufkey_findings_free(&findings);
	return enrollment;
}

size_t trial_failures(const struct pufkey_enrollment *enrollment, double noise,
		      size_t trials, u64 seed)
{
	const struct pufkey_helper *helper = &enrollment->helper;
	const size_t bytes = helper->offset_bytes + helper->window_bytes;
	const struct pufkey_read read = { .data = pufkey_alloc(bytes, 1), .bytes = bytes };
	struct pufkey_hash *hash = pufkey_hash_new();
	size_t failures = 0;

	while (trials--) {
		struct pufkey_result result;

		memcpy(read.data, enrollment->memory.majority, bytes);
		for (size_t i = 8 * helper->offset_bytes; i < 8 * bytes; i++)
			read.data[i / 8] ^= (u8)((sim_uniform(&seed) < noise) << i % 8);
		failures += pufkey_recover(helper, NULL, hash, &read, &result) != PUFKEY_OK;
	}
	pufkey_hash_free(hash);
	pufkey_free(read.data);
	return failures;
}

double trial_bound(const struct pufkey_enrollment *enrollment, double noise)
{
	const struct pufkey_channel channel = { noise, enrollment->plan.channel.uses };
	const struct pufkey_code *code = &enrollment->helper.code;

	return pufkey_bound(code, channel, pufkey_bound_events(code, channel));
}
