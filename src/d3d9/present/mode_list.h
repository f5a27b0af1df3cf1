/* Which display modes a program is told of, and in what order. Old games have room for a few dozen, or take the last
 * one as the best. The function is pure. */
#pragma once

#include "base/settings/settings.h"
#include "swapchain/window/monitors.h"

/* Applies the settings to `modes`, which are sorted by size and then by rate, and returns how many are left. That is
 * never 0 unless `count` is. */
uint32_t mode_list_apply_settings(struct display_mode modes[DISPLAY_MAX_MODES], uint32_t count,
                                  const struct display_mode *desktop, const struct settings *settings);
