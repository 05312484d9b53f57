// SPDX-License-Identifier: GPL-2.0
#include "inputs.h"
#include "lib/enroll/model_build.h"

static void describe(struct libpufkey_report *to, const struct pufkey_built_model *built)
{
	pufkey_put_integer(to, "chips", built->chips);
	pufkey_put_integer(to, "oscillators", built->oscillators);
	pufkey_put_real(to, "distance", built->distance);
	pufkey_put_integer(to, "usable_coefficients", built->entries);
	pufkey_put_integer(to, "systematic_coefficients", built->systematic);
	pufkey_put_integer(to, "correlated_coefficients", built->correlated);
	pufkey_put_integer(to, "noisy_coefficients", built->noisy);
	pufkey_put_data(to, "file", built->file, built->file_bytes);
}

static enum libpufkey_result make_model(struct pufkey_inputs *inputs)
{
	enum libpufkey_result result = pufkey_inputs_narrow(inputs);
	struct pufkey_built_model *built;
	struct pufkey_sets sets;

	if (result)
		return result;
	built = pufkey_alloc(1, sizeof(*built));
	pufkey_sets_split(&sets, &inputs->reads, true);
	if (pufkey_model_build(built, &sets, inputs->settings->request.range,
			       &inputs->call->findings))
		result = LIBPUFKEY_REFUSED;
	else
		describe(inputs->call->report, built);
	pufkey_sets_free(&sets);
	pufkey_free(built);
	return result;
}

enum libpufkey_result libpufkey_make_model(const struct libpufkey_reads *reads,
					   const struct libpufkey_settings *settings,
					   struct libpufkey_report **report)
{
	return pufkey_operate(make_model, NULL, reads, settings, NULL, report);
}
