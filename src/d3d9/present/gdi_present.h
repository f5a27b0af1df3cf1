/* Presents to a part of a window. The rest of the window must stay as it is, with whatever GDI has drawn there, and
 * Vulkan can only replace a whole window. So such a frame is read back and painted with GDI before Present returns, and
 * the flip queue gets a repeat in its place, which paces the application. All under the device's lock. */
#pragma once

#include "d3d9/present/chain.h"

/* Whether this present goes through GDI. It changes nothing. */
bool gdi_present_is_needed(const struct swap_chain *chain, const struct blt *blt);

/* Takes the window from Vulkan, unless that is done, and keeps what it shows. Call it before the present is admitted,
 * since it may stop the chain's presenter. */
void gdi_present_prepare(struct swap_chain *chain, HWND window);

/* Makes the first back buffer the front buffer, and paints it. */
void gdi_present(struct swap_chain *chain, const struct blt *blt);
