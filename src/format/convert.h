/* The converters that the table of formats names. "bgra8" is VK_FORMAT_B8G8R8A8_UNORM, and so on. */
#pragma once

#include "format/format.h"

/* convert.c */
format_convert_fn convert_r8g8b8_to_bgra8, convert_a4r4g4b4_to_bgra8, convert_bgra8_to_a4r4g4b4;
format_convert_fn convert_r3g3b2_to_bgra8, convert_a8r3g3b2_to_bgra8, convert_a4l4_to_rg8;
format_convert_fn convert_swap_rgb10, convert_p8_to_bgra8, convert_a8p8_to_bgra8;
format_convert_fn convert_l6v5u5_to_rgba16s, convert_l6v5u5_to_rgba8s;
format_convert_fn convert_x8l8v8u8_to_rgba16s, convert_x8l8v8u8_to_rgba8s;
format_convert_fn convert_a2w10v10u10_to_rgba16s, convert_a2w10v10u10_to_rgba8s, convert_cxv8u8_to_rgba8s;
format_convert_fn convert_d24x8_to_x8d24, convert_x8d24_to_d24x8, convert_d24x8_to_d32f, convert_d32f_to_d24x8;
format_convert_fn convert_d15s1_to_x8d24, convert_x8d24_to_d15s1, convert_d15s1_to_d32f, convert_d32f_to_d15s1;
format_convert_fn convert_d32_to_d32f, convert_d32f_to_d32;

/* pairs.c */
format_convert_fn convert_yuy2_to_bgra8, convert_uyvy_to_bgra8, convert_ayuv_to_bgra8;
format_convert_fn convert_g8r8_g8b8_to_bgra8, convert_r8g8_b8g8_to_bgra8;

/* blocks.c */
format_convert_fn convert_bc1_to_bgra8, convert_bc2_to_bgra8, convert_bc3_to_bgra8;
format_convert_fn convert_bc4_to_r8, convert_bc5_to_rg8;
