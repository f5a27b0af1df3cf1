/* The formulas of ITU-R BT.2100 and BT.2390, in double precision, with matrices worked out from the primaries. */
#pragma once

#include "flip9.h"

#define COLOR_SPACE(transfer, primaries, peak) \
    ((FLIP9_COLOR_SPACE){sizeof(FLIP9_COLOR_SPACE), FLIP9_TRANSFER_##transfer, FLIP9_PRIMARIES_##primaries, peak})

/* Turns red, green and blue of one space into those of another, in place. Both spaces state their peaks. */
void convert_light(double rgb[3], const FLIP9_COLOR_SPACE *from, const FLIP9_COLOR_SPACE *to);
