// SPDX-License-Identifier: GPL-2.0
/* Every number here is part of the format: a change would lose keys. */
#include <pufkey/family.h>
#include <uapi/pufkey_model.h>

static const struct pufkey_family families[] = {
	[PUFKEY_FAMILY_PAIRS] = {
		.profile = PUFKEY_PROFILE_SRAM_COMPACT,
		.front_end = PUFKEY_FRONT_PAIRS,
		.memory = 14,
		.outputs = 4,
		.list_size = 16,
		.generators = { 053575, 071073, 042367, 065451 },
		.extras = 12,
		.shared = 2,
		/* From "pufkey-lab design-family". */
		.extra = {
			{ 0x2d27e55c, 0x2e80 }, { 0x5f201dea, 0x3d60 }, { 0x0d3e19dd, 0 },
			{ 0x40bbfa2c, 0 }, { 0xd1719076, 0 }, { 0x02aefd6f, 0 },
			{ 0xb35d503b, 0 }, { 0xbf782a36, 0 }, { 0xab50e9bd, 0 },
			{ 0xb3f75cab, 0 }, { 0xa6d0e518, 0 }, { 0x3feda385, 0 },
		},
	},
	[PUFKEY_FAMILY_COUNTS] = {
		.profile = PUFKEY_PROFILE_RO_COMPACT,
		.front_end = PUFKEY_FRONT_COUNTS,
		.memory = 14,
		.outputs = 3,
		.list_size = 16,
		.generators = { 071157, 063551, 055053 },
		.extras = 2,
		.shared = 2,
		.extra = { { 0x4, 0 }, { 0x2, 0x1a40 } },
	},
};

const struct pufkey_family *pufkey_family(unsigned int number)
{
	if (number == PUFKEY_FAMILY_FAR_PAIRS)
		number = PUFKEY_FAMILY_PAIRS;
	return number && number < ARRAY_SIZE(families) ? &families[number] : NULL;
}

size_t pufkey_shape_window(const struct pufkey_shape *shape)
{
	const struct pufkey_family *family = pufkey_family(shape->family);
	size_t span;

	if (!family || shape->shift >= 16 || shape->offset_bytes > PUFKEY_MAX_OFFSET_BYTES)
		return 0;
	span = (size_t)1 << shape->shift;
	if (family->front_end == PUFKEY_FRONT_COUNTS)
		return shape->puf_bits < span && span <= PUFKEY_MAX_OSCILLATORS ?
		       span * PUFKEY_COUNTER_BYTES : 0;
	if (shape->family == PUFKEY_FAMILY_FAR_PAIRS)
		return shape->shift > PUFKEY_MAX_NEAR_SHIFT && shape->shift <= PUFKEY_MAX_FAR_SHIFT ?
		       ALIGN((size_t)shape->puf_bits, span) / 4 : 0;
	return shape->shift <= PUFKEY_MAX_NEAR_SHIFT ?
	       ALIGN((size_t)shape->puf_bits / 4, (size_t)PUFKEY_PAIR_BLOCK_BYTES) : 0;
}

/* Pairs fill whole layers, and as few as will hold them. */
static bool lay_out_pairs(struct pufkey_code *code, unsigned int pairs)
{
	code->layers = DIV_ROUND_UP(pairs, code->steps * PUFKEY_MAX_WIDTH);
	if (!code->layers || code->layers > PUFKEY_MAX_LAYERS)
		return false;
	code->width = pairs / (code->layers * code->steps);
	return pufkey_code_puf_bits(code) == pairs && code->width >= PUFKEY_MIN_PAIRS_WIDTH &&
	       !(code->width % code->outputs);
}

/* The last output may lack a coefficient in some steps. Returns in how many it has one. */
static unsigned int lay_out_counts(struct pufkey_code *code, unsigned int coefficients)
{
	const unsigned int whole = (code->outputs - 1) * code->steps;

	code->layers = 1;
	code->width = code->outputs;
	return coefficients > whole && coefficients - whole <= code->steps ?
	       coefficients - whole : 0;
}

/* Each extra input in turn takes as many of the @bits as it can. The first takes @first. */
static void spend(struct pufkey_code *code, const struct pufkey_family *family,
		  unsigned int bits, unsigned int first)
{
	for (unsigned int e = 0; e < family->extras; e++) {
		const unsigned int copies = e < family->shared ? 1 : code->layers;
		const unsigned int most = e ? code->steps : first;
		const unsigned int count = bits / copies < most ? bits / copies : most;

		if (!count)
			break;
		code->extra[e].output = family->extra[e].output &
					(u32)((1ULL << code->width) - 1);
		code->extra[e].state = family->extra[e].state;
		pufkey_extra_spread(&code->extra[e], code->steps, count);
		code->extras++;
		bits -= count * copies;
	}
}

bool pufkey_family_code(struct pufkey_code *code, const struct pufkey_family *family,
			const struct pufkey_shape *shape)
{
	unsigned int first = shape->secret_bits;

	memset(code, 0, sizeof(*code));
	memcpy(code->generators, family->generators, sizeof(code->generators));
	code->memory = family->memory;
	code->outputs = family->outputs;
	code->shared = family->shared;
	code->steps = shape->secret_bits;
	if (!code->steps || code->steps > PUFKEY_MAX_STEPS)
		return false;

	if (family->front_end == PUFKEY_FRONT_COUNTS) {
		/* The first extra input marks the steps that have all their outputs. */
		first = lay_out_counts(code, shape->puf_bits);
		if (!first || first > 8 * shape->helper_bytes)
			return false;
	} else if (!lay_out_pairs(code, shape->puf_bits)) {
		return false;
	}
	spend(code, family, 8 * shape->helper_bytes, first);
	return DIV_ROUND_UP(pufkey_code_helper_bits(code), 8) == shape->helper_bytes &&
	       pufkey_code_valid(code);
}
