// SPDX-License-Identifier: GPL-2.0
/* A row for each board, with a bar for its noise, its bias and its margin. */
#include <math.h>

#include "lib/base/text.h"
#include "plot.h"

/* In pixels. */
#define LEFT		190
#define COLUMN		220
#define GAP		60
#define TOP		70
#define ROW		18
#define BOTTOM		50
/* Of a longer name, only the end is shown. */
#define NAME_BYTES	24

#define LIMIT_COLOUR	"#c22020"

struct column {
	const char *title, *colour;
	double (*value)(const struct pufkey_board_figures *board);	/* negative if unknown */
	double full, limit;	/* the value at the right edge, and one to mark unless it is 0 */
	const char *limit_name;
};

static double noise_of(const struct pufkey_board_figures *board)
{
	return board->noise;
}

static double bias_of(const struct pufkey_board_figures *board)
{
	return 0.5 - board->ones;
}

static double margin_of(const struct pufkey_board_figures *board)
{
	return board->margin_percent / 100.0;
}

/* A file's name may hold markup, or bytes that are no UTF-8. */
static void put_name(struct pufkey_text *svg, const struct pufkey_board_figures *board, size_t y)
{
	const size_t length = strlen(board->name);
	const char *name = board->name + (length > NAME_BYTES ? length - NAME_BYTES : 0);

	pufkey_text_add(svg, "<text x='%d' y='%zu' text-anchor='end' fill='%s'>%s", LEFT - 10, y,
			board->refused ? LIMIT_COLOUR : "black", name > board->name ? "..." : "");
	for (; *name; name++)
		pufkey_text_add(svg, "&#%d;", *name >= ' ' && *name <= '~' ? *name : '?');
	pufkey_text_add(svg, "</text>\n");
}

static void put_axis(struct pufkey_text *svg, const struct column *column, size_t height)
{
	const double limit = COLUMN * column->limit / column->full;

	pufkey_text_add(svg, "<text y='%d' font-weight='bold'>%s</text>\n", TOP - 40, column->title);
	for (int fifth = 0; fifth <= 5; fifth++)
		pufkey_text_add(svg, "<path d='M%d %dv%zu' stroke='#ddd'/><text x='%d' y='%zu' text-anchor='middle'>%.0f%%</text>\n",
				COLUMN * fifth / 5, TOP, height, COLUMN * fifth / 5, TOP + height + 18,
				20 * column->full * fifth);
	if (column->limit > 0)
		pufkey_text_add(svg, "<path d='M%.1f %dv%zu' stroke='%s' stroke-dasharray='4 3'/><text x='%.1f' y='%d' text-anchor='middle' fill='%s'>%s</text>\n",
				limit, TOP - 6, height + 6, LIMIT_COLOUR, limit, TOP - 12, LIMIT_COLOUR,
				column->limit_name);
}

static void put_bar(struct pufkey_text *svg, const struct column *column, double value, size_t y)
{
	const double width = COLUMN * fmin(fmax(value / column->full, 0), 1);

	if (value < 0)
		pufkey_text_add(svg, "<text x='4' y='%zu' font-size='11'>not measured</text>\n", y);
	else
		pufkey_text_add(svg, "<rect y='%zu' width='%.1f' height='12' fill='%s'/><text x='%.1f' y='%zu' font-size='11'>%.3g</text>\n",
				y - 10, width, column->colour, width + 4, y, round(1000 * value) / 10);
}

char *pufkey_plot_boards(const struct pufkey_board_figures *board, size_t count, double noise,
			 double reserve_ones)
{
	const struct column columns[] = {
		{ "Noise, from the majority", "#b35c00", noise_of, 0.05 * floor(noise / 0.05 + 1.5),
		  noise, "designed for" },
		{ "Bias or stripes, from 50% ones", "#1f5fa8", bias_of, 0.5,
		  reserve_ones > 0 ? 0.5 - reserve_ones : 0, "allowed for" },
		{ "Least margin", "#3a8a3a", margin_of, 1, 0, NULL },
	};
	struct pufkey_text text = {}, *svg = &text;

	pufkey_text_add(svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%zu' height='%zu' font-family='sans-serif' font-size='13'>\n",
			LEFT + ARRAY_SIZE(columns) * (COLUMN + GAP), TOP + count * ROW + BOTTOM);
	pufkey_text_add(svg, "<rect width='100%%' height='100%%' fill='white'/>\n");
	for (size_t b = 0; b < count; b++)
		put_name(svg, &board[b], TOP + b * ROW + 13);
	for (size_t c = 0; c < ARRAY_SIZE(columns); c++) {
		pufkey_text_add(svg, "<g transform='translate(%zu 0)'>\n", LEFT + c * (COLUMN + GAP));
		put_axis(svg, &columns[c], count * ROW);
		for (size_t b = 0; b < count; b++)
			put_bar(svg, &columns[c], columns[c].value(&board[b]), TOP + b * ROW + 13);
		pufkey_text_add(svg, "</g>\n");
	}
	pufkey_text_add(svg, "</svg>\n");
	return text.string;
}
