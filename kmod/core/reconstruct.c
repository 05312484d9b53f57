// SPDX-License-Identifier: GPL-2.0
/*
 * The steps from a read to the root; recover() lists them. Until the verdict in
 * judge(), no branch, address or loop count depends on the read.
 */
#include <pufkey/confirm.h>
#include <pufkey/ct.h>
#include <pufkey/derive.h>
#include <pufkey/front_ro.h>
#include <pufkey/front_sram.h>
#include <pufkey/reconstruct.h>
#include <pufkey/soft.h>
#include <pufkey/wava_list.h>

/*
 * Pairs that differed at enrollment agree in half of another chip's read or
 * more, and in 2p(1 - p) of their own chip's: 42% at a noise of 0.3.
 */
#define FOREIGN_ERASED_PERCENT 43
/* Renewal must come while there is still margin for a read worse than this one. */
#define RENEWAL_MARGIN_PERCENT 40

/*
 * The start of the scratch. The arrays that the helper file sizes come after
 * it.
 */
struct work {
	const struct pufkey_helper *helper;
	struct pufkey_hash *hash;
	s64 *coefficients;
	struct pufkey_soft *layers;
	s8 *bits;
	void *decoder;
	u32 patterned;		/* a mask: the window was overwritten */
	u32 tagged;		/* a mask: a candidate gave the tag */
	s32 correlation;
	u8 digest[PUFKEY_DIGEST_BYTES];
	u8 tag[PUFKEY_TAG_BYTES];
	u8 secret[PUFKEY_MAX_SECRET_BYTES];
	u8 dither[PUFKEY_MAX_SECRET_BYTES];	/* zeros in format 1 */
	union {
		u8 candidates[PUFKEY_MAX_LIST][PUFKEY_MAX_SECRET_BYTES];
		s32 totals[PUFKEY_MAX_GROUPS + 1];	/* once the tag is checked */
	};
	u32 inputs[PUFKEY_MAX_STEPS];
	u32 word[PUFKEY_MAX_STEPS];
	struct pufkey_soft soft[PUFKEY_MAX_STEPS];
	s64 arrays[];
};

static size_t counters(const struct pufkey_helper *helper)
{
	return helper->front_end == PUFKEY_FRONT_COUNTS ?
		       helper->window_bytes / PUFKEY_COUNTER_BYTES : 0;
}

static size_t layer_steps(const struct pufkey_helper *helper)
{
	return (size_t)helper->code.layers * helper->code.steps;
}

size_t pufkey_reconstruct_bytes(const struct pufkey_helper *helper)
{
	return sizeof(struct work) + counters(helper) * sizeof(s64) +
	       layer_steps(helper) * sizeof(struct pufkey_soft) +
	       pufkey_code_puf_bits(&helper->code) +
	       pufkey_wava_bytes(&helper->code, helper->list_size);
}

static struct work *lay_out(void *scratch, const struct pufkey_helper *helper,
			    struct pufkey_hash *hash)
{
	struct work *work = memset(scratch, 0, sizeof(*work));

	work->helper = helper;
	work->hash = hash;
	work->coefficients = work->arrays;
	work->layers = (struct pufkey_soft *)(work->coefficients + counters(helper));
	work->bits = (s8 *)(work->layers + layer_steps(helper));
	work->decoder = work->bits + pufkey_code_puf_bits(&helper->code);
	return work;
}

static void read_bits(struct work *work, const struct pufkey_model *model,
		      const u8 *window)
{
	const struct pufkey_helper *helper = work->helper;
	const unsigned int oscillators = (unsigned int)counters(helper);
	u32 patterned;

	if (oscillators) {
		pufkey_ro_transform(window, oscillators, work->coefficients);
		pufkey_ro_bits(helper, model, work->coefficients, work->bits);
		patterned = pufkey_ro_patterned(work->coefficients, oscillators);
	} else {
		pufkey_sram_bits(helper, window, work->bits);
		patterned = pufkey_sram_patterned(window, helper->window_bytes);
	}
	work->patterned = ct_mask(patterned);
}

/*
 * Encodes @secret and the helper bits W as a word of Cq. NULL is a zero secret.
 */
static const u32 *encode(struct work *work, const u8 *secret)
{
	const struct pufkey_helper *helper = work->helper;

	pufkey_code_join(&helper->code, secret, helper->helper_bits,
			 work->inputs);
	pufkey_code_encode(&helper->code, work->inputs, work->word);
	return work->word;
}

/*
 * Format 2 also removes a word of Cs that only the read can tell, and decode()
 * puts it back. So neither a tie nor saturation favours any secret, however W
 * was chosen.
 */
static int remove_offset(struct work *work, const u8 *window)
{
	static const char label[] = "pufkey v2 dither";
	const struct pufkey_helper *helper = work->helper;
	const struct pufkey_code *code = &helper->code;

	if (!helper->shape.family) {
		pufkey_soft_combine(code, work->bits, encode(work, NULL), work->soft);
		return 0;
	}
	if (pufkey_hkdf(work->hash, NULL, 0, window, helper->window_bytes, (const u8 *)label,
			sizeof(label) - 1, work->dither, code->steps / 8))
		return -1;
	pufkey_soft_gather(code, work->bits, work->dither, helper->helper_bits, work->inputs,
			   work->word, work->layers, work->soft);
	return 0;
}

static void add_dither(const struct work *work, u8 *secret)
{
	for (unsigned int i = 0; i < work->helper->code.steps / 8; i++)
		secret[i] ^= work->dither[i];
}

static void decode(struct work *work)
{
	struct pufkey_wava *wava =
		pufkey_wava_init(work->decoder, &work->helper->code,
				 work->helper->list_size, pufkey_backend_best());

	pufkey_wava_decode(wava, work->soft, work->candidates[0]);
	pufkey_wava_runners_up(wava, work->candidates + 1);
	for (unsigned int i = 0; i < work->helper->list_size; i++)
		add_dither(work, work->candidates[i]);
}

static int derive(struct work *work, const u8 *secret,
		  enum pufkey_secret_use use, u8 *out)
{
	return pufkey_derive_from_secret(work->hash, work->digest, secret,
					 work->helper->code.steps / 8, use, out);
}

/* Tries every candidate, and keeps the one that gives the file's tag. */
static int check_tag(struct work *work)
{
	const struct pufkey_helper *helper = work->helper;
	const size_t tag_bytes = pufkey_helper_tag_bytes(helper);
	const size_t body_bytes = helper->file_bytes - tag_bytes - PUFKEY_CHECK_BYTES;

	if (pufkey_sha256(work->hash, helper->file, body_bytes, work->digest))
		return -1;
	for (unsigned int i = 0; i < helper->list_size; i++) {
		u32 match;

		if (derive(work, work->candidates[i], PUFKEY_SECRET_TAG, work->tag))
			return -1;
		match = ct_bytes_equal(work->tag, helper->file + body_bytes, tag_bytes);
		ct_copy_if(match, work->secret, work->candidates[i],
			   helper->code.steps / 8);
		work->tagged |= match;
	}
	return 0;
}

/* Format 2 measures on what the decoder saw. For the noise, a count has only its sign. */
static u32 check_sums(struct work *work)
{
	const struct pufkey_code *code = &work->helper->code;

	add_dither(work, work->secret);
	pufkey_code_join(code, work->secret, NULL, work->inputs);
	add_dither(work, work->secret);
	pufkey_code_encode(code, work->inputs, work->word);
	work->correlation = pufkey_soft_agreement(code, work->soft, work->word,
						  counters(work->helper) ? 1 : PUFKEY_SOFT_MAX);
	return pufkey_soft_close(code, work->soft, work->word);
}

/*
 * A forger can steer the decoder to a secret of their own, and compute its tag.
 * But the secret and W fix a codeword, and that must lie close to the read. The
 * forger would have to guess the read.
 */
static u32 check_distance(struct work *work)
{
	const struct pufkey_code *code = &work->helper->code;
	const s32 limit = pufkey_soft_limit(pufkey_code_puf_bits(code));

	if (work->helper->shape.family)
		return check_sums(work);
	work->correlation = pufkey_soft_correlate(code, work->bits,
						  encode(work, work->secret));
	return ~ct_mask((u32)(work->correlation - limit) >> 31);
}

static u32 likely_cause(const struct work *work)
{
	const u32 puf_bits = pufkey_code_puf_bits(&work->helper->code);
	u32 erased = 0;

	if (work->helper->front_end != PUFKEY_FRONT_PAIRS || !work->helper->mask)
		return PUFKEY_MISMATCH;
	for (u32 i = 0; i < puf_bits; i++)
		erased += ~(u32)work->bits[i] & 1;
	return ct_select(ct_less(erased * 100, puf_bits * FOREIGN_ERASED_PERCENT),
			 PUFKEY_NOISY, PUFKEY_FOREIGN);
}

/*
 * A right tag at too great a distance must look like a wrong tag, or a forger
 * could learn what the decoder made of the read.
 */
static enum pufkey_status judge(const struct work *work, u32 close)
{
	u32 status = ct_select(work->tagged & close, PUFKEY_OK,
			       likely_cause(work));

	status = ct_select(work->patterned, PUFKEY_OVERWRITTEN, status);
	return (enum pufkey_status)ct_declassify(status);
}

static int derive_root(struct work *work, u8 root[PUFKEY_ROOT_BYTES])
{
	const u8 *padded = work->helper->padded_root;
	const u8 *file = work->helper->file;

	if (!padded)
		return derive(work, work->secret, PUFKEY_SECRET_ROOT, root);

	if (pufkey_sha256(work->hash, file, (size_t)(padded - file), work->digest) ||
	    derive(work, work->secret, PUFKEY_SECRET_PAD, root))
		return -1;
	for (size_t i = 0; i < PUFKEY_ROOT_BYTES; i++)
		root[i] ^= padded[i];
	return 0;
}

unsigned int pufkey_margin_percent(const struct pufkey_helper *helper,
				   unsigned int noise)
{
	unsigned int percent = 0;

	for (u32 tenths = 1; tenths <= 10; tenths++) {
		const u32 allowed = helper->noise_limit * (10 - tenths) +
				    helper->noise_floor * tenths;

		percent += 10 & ~ct_less(allowed, noise * 10);
	}
	return percent;
}

/*
 * noise = (N - correlation) / 2N. This multiplies by a reciprocal, because a
 * division would not take constant time.
 */
unsigned int pufkey_noise_of(const struct pufkey_helper *helper, s32 correlation)
{
	const u32 puf_bits = pufkey_helper_puf_bits(helper);
	const u32 reciprocal = (PUFKEY_NOISE_SCALE << 15) / puf_bits;

	return ((puf_bits - (u32)correlation) * reciprocal + (1 << 15)) >> 16;
}

static void measure_noise(const struct work *work, struct pufkey_result *result)
{
	result->noise = pufkey_noise_of(work->helper, work->correlation);
	result->margin_percent = pufkey_margin_percent(work->helper, result->noise);
}

/* check_sums() has left the word that the sums lean to. */
static void confirm(struct work *work, const u8 *window, struct pufkey_result *result)
{
	const struct pufkey_helper *helper = work->helper;
	u32 confirmed;

	if (!pufkey_confirmable(helper))
		return;
	confirmed = pufkey_read_is_fresh(helper, window, work->inputs) &
		    pufkey_read_is_even(&helper->code, work->bits, work->layers, work->word,
					work->totals);
	result->confirmed = confirmed & 1;
	result->renewal_due = confirmed & ct_less(result->margin_percent, RENEWAL_MARGIN_PERCENT) & 1;
}

static enum pufkey_status recover(struct work *work,
				  const struct pufkey_model *model,
				  const u8 *window, struct pufkey_result *result)
{
	enum pufkey_status status;

	read_bits(work, model, window);
	if (remove_offset(work, window))
		return PUFKEY_CRYPTO_FAILED;
	decode(work);
	if (check_tag(work))
		return PUFKEY_CRYPTO_FAILED;
	status = judge(work, check_distance(work));
	if (status)
		return status;
	if (derive_root(work, result->root))
		return PUFKEY_CRYPTO_FAILED;
	measure_noise(work, result);
	confirm(work, window, result);
	return PUFKEY_OK;
}

enum pufkey_status pufkey_reconstruct(const struct pufkey_helper *helper,
				      const struct pufkey_model *model,
				      struct pufkey_hash *hash,
				      const u8 *window, void *scratch,
				      struct pufkey_result *result)
{
	enum pufkey_status status = PUFKEY_OK;

	memset(result, 0, sizeof(*result));
	if (helper->front_end == PUFKEY_FRONT_COUNTS)
		status = pufkey_ro_check_model(helper, model);
	if (!status)
		status = recover(lay_out(scratch, helper, hash), model, window,
				 result);
	memzero_explicit(scratch, pufkey_reconstruct_bytes(helper));
	return status;
}
