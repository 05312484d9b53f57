# SPDX-License-Identifier: GPL-2.0
# The helper partition and the data volume, both marked blank. They are found by
# their names, so the image needs "bootloader --ptable gpt".

part --part-name pufkey-helper --source rawcopy --sourceparams="file=pufkey-blank.img" --fstype none --part-type 0FC63DAF-8483-4772-8E79-3D69D8477DE4 --align 1024 --fixed-size 1M
part --part-name data --source rawcopy --sourceparams="file=pufkey-blank.img" --fstype none --part-type 0FC63DAF-8483-4772-8E79-3D69D8477DE4 --align 1024 --fixed-size ${PUFKEY_DATA_SIZE}
