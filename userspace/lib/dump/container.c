// SPDX-License-Identifier: GPL-2.0
/* Files that wrap their data. They look random enough to enroll, and would never give a key. */
#include <uapi/pufkey_helper.h>
#include <uapi/pufkey_model.h>

#include "readers.h"

#define UNPACK	"; unpack it first"
#define EXPORT	"; load it where it was made, and save the bytes raw or with numpy.save()"
#define PICKLE	"a Python pickle, which is never loaded here" EXPORT
/* The shortest pickle of data has a value, a memo and a stop. */
#define MIN_OPCODES	3
/* One byte in four is an opcode, so chance gives a header and this many once in 10^8. */
#define SURE_OPCODES	8

#define MAGIC(at, magic, what) { at, sizeof(magic) - 1, magic, what }

static const struct {
	size_t at, length;
	const char *magic, *what;
} containers[] = {
	MAGIC(0, "\x1f\x8b\x08", "gzip data" UNPACK),
	MAGIC(0, "\3757zXZ", "xz data" UNPACK),
	MAGIC(0, "]\0\0\x80\0\xff", "LZMA data" UNPACK),
	MAGIC(0, "\x28\xb5\x2f\xfd", "zstd data" UNPACK),
	MAGIC(0, "\x04\x22\x4d\x18", "LZ4 data" UNPACK),
	MAGIC(4, "1AY&SY", "bzip2 data" UNPACK),
	MAGIC(0, "7z\xbc\xaf", "a 7-Zip archive" UNPACK),
	MAGIC(0, "Rar!\x1a\x07", "a RAR archive" UNPACK),
	MAGIC(257, "ustar", "a tar archive" UNPACK),
	MAGIC(0, "PK\x03\x04",
	      "a zip archive, a NumPy .npz file or a workbook; unpack it, or save it as CSV"),
	MAGIC(0, "\xd0\xcf\x11\xe0", "a workbook; save it as CSV"),
	MAGIC(0, "MATLAB ", "a MATLAB file; load it, and save the bytes with fwrite()"),
	MAGIC(0, "Octave-1-", "an Octave file; load it, and save the bytes with fwrite()"),
	MAGIC(0, "\x89HDF\r\n\x1a\n", "an HDF5 file; export the bytes with h5dump -b"),
	MAGIC(512, "\x89HDF\r\n\x1a\n", "an HDF5 file; export the bytes with h5dump -b"),
	MAGIC(0, "CDF\x01", "a netCDF file" EXPORT),
	MAGIC(0, "CDF\x02", "a netCDF file" EXPORT),
	MAGIC(0, "PAR1", "a Parquet file" EXPORT),
	MAGIC(0, "ARROW1", "an Arrow or Feather file" EXPORT),
	MAGIC(0, "Obj\x01", "an Avro file" EXPORT),
	MAGIC(0, "SQLite format", "an SQLite database; export the bytes with writefile()"),
	MAGIC(0, "\x89PNG", "a picture; name a dump of the window"),
	MAGIC(0, "%PDF-", "a PDF document; name a dump of the window"),
	MAGIC(0, "\177ELF", "an ELF file (program code or a core file); name a dump of the window"),
	MAGIC(0, PUFKEY_HELPER_MAGIC, "a helper file; check the order of the arguments"),
	MAGIC(0, PUFKEY_MODEL_MAGIC, "a fleet model; give it with {model}"),
};

/* After an opcode come @lines, or a number of @bytes that may be the length of more. */
static const struct {
	const char *opcodes;
	u8 lines, bytes;
	bool counted;
} arguments[] = {
	{ "().012NQR]abdelostu}\x81\x85\x86\x87\x88\x89\x8f\x90\x91\x92\x93\x94\x97\x98", 0, 0, false },
	{ "FILPSVgp", 1, 0, false }, { "ci", 2, 0, false },
	{ "Khq\x80\x82", 0, 1, false }, { "M\x83", 0, 2, false },
	{ "Jjr\x84", 0, 4, false }, { "G\x95", 0, 8, false },
	{ "CU\x8a\x8c", 0, 1, true }, { "BTX\x8b", 0, 4, true }, { "\x8d\x8e\x96", 0, 8, true },
};

/* Returns what follows the opcode at @at and its argument, or NULL if they are none. */
static const u8 *skip_opcode(const u8 *at, const u8 *end)
{
	for (size_t i = 0; *at && i < ARRAY_SIZE(arguments); i++) {
		u64 length = 0;

		if (!strchr(arguments[i].opcodes, *at))
			continue;
		for (size_t line = 0; at && line < arguments[i].lines; line++)
			at = memchr(at + 1, '\n', (size_t)(end - at - 1));
		if (!at || arguments[i].bytes >= end - at)
			return NULL;
		if (arguments[i].counted)
			length = dump_load(at + 1, arguments[i].bytes, false);
		at += 1 + arguments[i].bytes;
		return length <= (u64)(end - at) ? at + length : NULL;
	}
	return NULL;
}

/* Early protocols have no header, so the opcodes are stepped over. None is carried out. */
static bool is_pickle(const u8 *file, size_t bytes)
{
	const bool header = bytes > 2 && file[0] == 0x80 && file[1] >= 2 && file[1] <= 5;
	const u8 *const end = file + bytes;
	size_t opcodes = 0;

	for (const u8 *at = file; at && at < end; at = skip_opcode(at, end)) {
		if (++opcodes > SURE_OPCODES && header)
			return true;
		if (*at == '.' && !header)
			return opcodes >= MIN_OPCODES && at == end - 1;
		if (*at == '.' && at == end - 1)
			return true;
	}
	return false;
}

const char *dump_container(const u8 *file, size_t bytes)
{
	for (size_t i = 0; i < ARRAY_SIZE(containers); i++)
		if (bytes >= containers[i].at + containers[i].length &&
		    !memcmp(file + containers[i].at, containers[i].magic, containers[i].length))
			return containers[i].what;
	return is_pickle(file, bytes) ? PICKLE : NULL;
}
