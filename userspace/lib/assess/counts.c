// SPDX-License-Identifier: GPL-2.0
#include "counts.h"

#include <math.h>
#include <stdlib.h>

#include <pufkey/front_ro.h>

#include "lib/base/stats.h"
#include "strays.h"

/* Fewer could not give the 256 bits that the shortest code takes. */
#define MIN_OSCILLATORS		512
/* Of the mean count. No design makes one oscillator so much faster or slower. */
#define STUCK_SHARE		0.3

double pufkey_counts_scatter(const u8 *window, size_t oscillators)
{
	double *value = pufkey_alloc(oscillators, sizeof(*value));
	double median, scatter;

	for (size_t i = 0; i < oscillators; i++)
		value[i] = pufkey_load32(window + i * PUFKEY_COUNTER_BYTES);
	scatter = pufkey_scatter(value, oscillators, &median);
	pufkey_free(value);
	return scatter > 0 ? scatter / fmax(median, 1) : 0;
}

static int check_counters(const struct pufkey_counts *counts,
			  const struct pufkey_read *read,
			  struct pufkey_findings *findings)
{
	const double scatter = pufkey_counts_scatter(read->data + counts->offset,
						     counts->oscillators);

	if (scatter <= 0)
		return pufkey_refuse(findings, "constant",
				     "the counts in %s are constant; check that the oscillators run, and count for longer",
				     read->name);
	if (scatter > PUFKEY_MAX_SCATTER)
		return pufkey_refuse(findings, "not-counts",
				     "the values in %s scatter too widely to be counts of like oscillators; check the file, and {endian}",
				     read->name);
	return 0;
}

/* Against @model or, if that is NULL, against the other oscillators. */
static struct pufkey_stray find_stray(const struct pufkey_counts *counts,
				      const struct pufkey_sample *sample,
				      const struct pufkey_model *model)
{
	double *deviation = pufkey_alloc(counts->oscillators, sizeof(*deviation));
	struct pufkey_stray stray;

	for (size_t e = 0; e < counts->entries; e++)
		deviation[model ? le16_to_cpu(model->entry[e].index) : e] = sample->deviation[e];
	stray = pufkey_stray_find(deviation, counts->oscillators, counts->entries);
	pufkey_free(deviation);
	return stray;
}

int pufkey_counts_check_strays(const struct pufkey_counts *counts,
			       const struct pufkey_model *model, struct pufkey_findings *findings)
{
	struct pufkey_stray doubtful = {};

	for (size_t s = 0; s < counts->samples; s++) {
		const struct pufkey_stray stray = find_stray(counts, &counts->sample[s], model);

		if (stray.oscillator && (model || fabs(stray.share) > STUCK_SHARE))
			return pufkey_stray_refuse(stray, counts->sample[s].read->name, findings);
		doubtful = stray.oscillator ? stray : doubtful;
	}
	if (doubtful.oscillator)
		pufkey_warn(findings, "stray-oscillator",
			    "oscillator %zu runs %.0f%% %s than the others; that does no harm if it does so on every chip, which {model} will show",
			    doubtful.oscillator, 100 * fabs(doubtful.share),
			    doubtful.share > 0 ? "faster" : "slower");
	return 0;
}

static int transform(struct pufkey_counts *counts, const struct pufkey_read *read,
		     const struct pufkey_model *model,
		     struct pufkey_findings *findings)
{
	const unsigned int oscillators = (unsigned int)counts->oscillators;
	struct pufkey_sample *sample = &counts->sample[counts->samples++];
	s64 *coefficients = pufkey_alloc(oscillators, sizeof(*coefficients));
	u32 patterned;

	sample->read = read;
	sample->signs = *read;
	sample->signs.bytes = DIV_ROUND_UP(counts->entries, 8);
	sample->signs.data = pufkey_alloc(sample->signs.bytes + 1, 1);
	sample->deviation = pufkey_alloc(counts->entries + 1, sizeof(double));

	pufkey_ro_transform(read->data + counts->offset, oscillators, coefficients);
	for (size_t e = 0; e < counts->entries; e++) {
		const struct pufkey_model_entry bare = { .index = cpu_to_le16((u16)e) };
		const s64 deviation = pufkey_ro_deviation(coefficients,
							  model ? &model->entry[e] : &bare);

		sample->deviation[e] = ldexp((double)deviation, PUFKEY_MODEL_SHIFT - 18) /
				       (double)coefficients[0];
		pufkey_bit_or(sample->signs.data, e, deviation < 0);
	}
	patterned = pufkey_ro_patterned(coefficients, oscillators);
	pufkey_free(coefficients);
	if (patterned)
		return pufkey_refuse(findings, "repeating",
				     "the counts in %s are a ramp or a pattern that repeats; check the read-out",
				     read->name);
	return 0;
}

static bool is_duplicate(const struct pufkey_counts *counts,
			 const struct pufkey_read *read,
			 struct pufkey_findings *findings)
{
	for (size_t s = 0; s < counts->samples; s++) {
		const struct pufkey_read *other = counts->sample[s].read;

		if (memcmp(read->data + counts->offset, other->data + counts->offset,
			   counts->oscillators * PUFKEY_COUNTER_BYTES) != 0)
			continue;
		pufkey_warn(findings, "duplicate-read",
			    "%s is a duplicate of %s, and is left out: it is a copy, or the counters were not run again",
			    read->name, other->name);
		return true;
	}
	return false;
}

/* The largest power of two of counters that the read has in @range. */
static size_t counters_in(const struct pufkey_read *read, struct pufkey_range range)
{
	size_t bytes = read->bytes - pufkey_min(range.offset, read->bytes);
	size_t counters = PUFKEY_MAX_OSCILLATORS;

	if (range.length)
		bytes = pufkey_min(bytes, range.length);
	while (counters > bytes / PUFKEY_COUNTER_BYTES)
		counters /= 2;
	return counters;
}

int pufkey_counts_init(struct pufkey_counts *counts,
		       const struct pufkey_read *const *read, size_t count,
		       struct pufkey_range range,
		       const struct pufkey_model *model,
		       struct pufkey_findings *findings)
{
	const struct pufkey_read **signs;
	int status;

	memset(counts, 0, sizeof(*counts));
	if (pufkey_chip_check_count(count, findings))
		return -1;
	counts->offset = range.offset;
	counts->oscillators = model ? model->oscillators : counters_in(read[0], range);
	if (counts->oscillators < MIN_OSCILLATORS)
		return pufkey_refuse(findings, "too-short",
				     "%s has %zu counters, too few for a key; use 512, 1024 or 2048 oscillators",
				     model ? "the model" : read[0]->name, counts->oscillators);
	counts->entries = model ? model->entries : counts->oscillators;
	counts->sample = pufkey_alloc(count, sizeof(*counts->sample));

	for (size_t r = 0; r < count; r++) {
		if (counters_in(read[r], range) < counts->oscillators ||
		    (model && model->oscillators != counts->oscillators))
			return pufkey_refuse(findings, "too-short",
					     "%s has %zu counters where %zu are needed; check the file and the model",
					     read[r]->name,
					     read[r]->bytes / PUFKEY_COUNTER_BYTES,
					     counts->oscillators);
		if (is_duplicate(counts, read[r], findings))
			continue;
		if (check_counters(counts, read[r], findings) ||
		    transform(counts, read[r], model, findings))
			return -1;
	}

	signs = pufkey_alloc(count, sizeof(void *));
	for (size_t s = 0; s < counts->samples; s++)
		signs[s] = &counts->sample[s].signs;
	status = pufkey_chip_init(&counts->chip, signs, counts->samples,
				  (struct pufkey_range){}, findings);
	counts->chip.signs = true;
	pufkey_free(signs);
	return status;
}

void pufkey_counts_free(struct pufkey_counts *counts)
{
	for (size_t s = 0; s < counts->samples; s++) {
		struct pufkey_sample *sample = &counts->sample[s];

		pufkey_free(sample->signs.data);
		pufkey_free(sample->deviation);
	}
	pufkey_free(counts->sample);
	pufkey_chip_free(&counts->chip);
	memset(counts, 0, sizeof(*counts));
}

double pufkey_counts_mean(const struct pufkey_counts *counts, double *mean)
{
	const size_t samples = counts->chip.count;
	double squares = 0;

	for (size_t e = 0; e < counts->entries; e++) {
		mean[e] = 0;
		for (size_t r = 0; r < samples; r++)
			mean[e] += pufkey_counts_sample(counts, r)->deviation[e] /
				   (double)samples;
		for (size_t r = 0; r < samples; r++)
			squares += pow(pufkey_counts_sample(counts, r)->deviation[e] -
				       mean[e], 2);
	}
	if (samples < 2)
		return -1;
	return sqrt(squares / (double)(counts->entries * (samples - 1)));
}
