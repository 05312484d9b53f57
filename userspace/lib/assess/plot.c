// SPDX-License-Identifier: GPL-2.0
/* One panel for each chip: its share of ones and of stable cells, by address. */

#include "plot.h"

#include <stdio.h>
#include <stdlib.h>

#include "diagnose.h"
#include "lib/base/stats.h"
#include "lib/base/text.h"

/* In pixels. */
#define LEFT		60
#define WIDTH		800
#define RIGHT		40
#define TOP		50
#define HEIGHT		220
#define PANEL		(TOP + HEIGHT + 50)

#define MAX_POINTS	400
/* With fewer cells to a point, the picture would start to give them away. */
#define MIN_POINT_BLOCKS 4

#define ONES_COLOUR	"#1f5fa8"
#define STABLE_COLOUR	"#b35c00"
#define FAULT_COLOUR	"#f3c1c1"
#define WINDOW_COLOUR	"#b5e3b5"

static double x_of(const struct pufkey_chip *chip, size_t offset)
{
	return LEFT + WIDTH * (double)(offset - chip->start) /
		      (double)(chip->end - chip->start);
}

static double y_of(double share)
{
	return TOP + HEIGHT * (1 - share);
}

static void band(struct pufkey_text *svg, const struct pufkey_chip *chip,
		 struct pufkey_range range, const char *colour, const char *title)
{
	const double x = x_of(chip, range.offset);
	const double width = x_of(chip, range.offset + range.length) - x;

	pufkey_text_add(svg, "<rect x='%.1f' y='%d' width='%.1f' height='%d' fill='%s'><title>%s, %s</title></rect>\n",
			x, TOP, width < 1 ? 1 : width, HEIGHT, colour, title,
			pufkey_range_name(chip->address, range).text);
}

static void axes(struct pufkey_text *svg, const struct pufkey_chip *chip)
{
	for (int quarter = 0; quarter <= 4; quarter++) {
		const size_t offset = chip->start +
				      (chip->end - chip->start) * (size_t)quarter / 4;
		const double y = y_of(quarter / 4.0);

		pufkey_text_add(svg, "<path d='M%d %.1fh%d' stroke='#bbb'/>\n", LEFT, y, WIDTH);
		pufkey_text_add(svg, "<text x='%d' y='%.1f' text-anchor='end'>%d%%</text>\n",
				LEFT - 8, y + 4, 25 * quarter);
		pufkey_text_add(svg, "<text x='%.1f' y='%d' text-anchor='%s'>0x%" PRIx64 "</text>\n",
				x_of(chip, offset), TOP + HEIGHT + 18, quarter < 4 ? "middle" : "end",
				chip->address.value + offset);
	}
	pufkey_text_add(svg, "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n",
			LEFT + WIDTH / 2, TOP + HEIGHT + 38,
			chip->address.known ? "address" : "offset in bytes");
}

static double ones_share(const struct pufkey_chip *chip, size_t block)
{
	return (double)pufkey_ones(pufkey_chip_cells(chip, block),
				   PUFKEY_BLOCK_BYTES) / PUFKEY_BLOCK_BITS;
}

static double stable_share(const struct pufkey_chip *chip, size_t block)
{
	return 1 - (double)chip->block[block].unstable / PUFKEY_BLOCK_BITS;
}

static void curve(struct pufkey_text *svg, const struct pufkey_chip *chip, const char *colour,
		  double (*share)(const struct pufkey_chip *chip, size_t block))
{
	size_t step = DIV_ROUND_UP(chip->blocks, MAX_POINTS);

	step = step < MIN_POINT_BLOCKS ? MIN_POINT_BLOCKS : step;
	pufkey_text_add(svg, "<polyline fill='none' stroke='%s' stroke-width='1.5' points='",
			colour);
	for (size_t first = 0; first < chip->blocks; first += step) {
		const size_t end = pufkey_min(first + step, chip->blocks);
		double sum = 0;

		for (size_t b = first; b < end; b++)
			sum += share(chip, b) / (double)(end - first);
		pufkey_text_add(svg, "%.1f,%.0f %.1f,%.0f ",
				x_of(chip, pufkey_chip_offset(chip, first)), y_of(sum),
				x_of(chip, pufkey_chip_offset(chip, end)), y_of(sum));
	}
	pufkey_text_add(svg, "'/>\n");
}

static void legend(struct pufkey_text *svg, const struct pufkey_chip *chip, size_t number)
{
	static const char *const entries[][2] = {
		{ ONES_COLOUR, "ones" },
		{ STABLE_COLOUR, "stable cells" },
		{ FAULT_COLOUR, "no PUF" },
		{ WINDOW_COLOUR, "chosen window" },
	};

	pufkey_text_add(svg, "<text x='%d' y='%d' font-weight='bold'>Chip %zu, %zu read%s</text>\n",
			LEFT, TOP - 16, number, chip->count, chip->count == 1 ? "" : "s");
	for (int i = 0; i < (int)ARRAY_SIZE(entries); i++) {
		const int x = LEFT + WIDTH - 500 + 125 * i;

		pufkey_text_add(svg, "<rect x='%d' y='%d' width='12' height='12' fill='%s'/><text x='%d' y='%d'>%s</text>\n",
				x, TOP - 27, entries[i][0], x + 17, TOP - 16, entries[i][1]);
	}
}

static void panel(struct pufkey_text *svg, const struct pufkey_chip *chip,
		  struct pufkey_range window, size_t index)
{
	pufkey_text_add(svg, "<g transform='translate(0 %zu)'>\n", index * PANEL);
	for (struct pufkey_flaw flaw = {}; pufkey_faults_next_flaw(chip, &flaw);) {
		const struct pufkey_range range = {
			pufkey_chip_offset(chip, flaw.run.first),
			flaw.run.count * PUFKEY_BLOCK_BYTES
		};

		band(svg, chip, range, FAULT_COLOUR, pufkey_fault_name(flaw.fault));
	}
	if (window.length)
		band(svg, chip, window, WINDOW_COLOUR, "chosen window");
	axes(svg, chip);
	curve(svg, chip, ONES_COLOUR, ones_share);
	if (chip->count > 1)
		curve(svg, chip, STABLE_COLOUR, stable_share);
	legend(svg, chip, index + 1);
	pufkey_text_add(svg, "</g>\n");
}

char *pufkey_plot(const struct pufkey_chip *const *chip, const struct pufkey_range *window,
		  size_t count)
{
	struct pufkey_text text = {}, *svg = &text;

	pufkey_text_add(svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%zu' font-family='sans-serif' font-size='13'>\n",
			LEFT + WIDTH + RIGHT, count * PANEL);
	pufkey_text_add(svg, "<rect width='100%%' height='100%%' fill='white'/>\n");
	for (size_t c = 0; c < count; c++)
		panel(svg, chip[c], window[c], c);
	pufkey_text_add(svg, "</svg>\n");
	return text.string;
}
