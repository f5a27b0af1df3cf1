// A frame's way to its window: scaling, the colour space, the gamma ramp, the dither and the overlay.
#include "../color.glsl"

layout(constant_id = 0) const bool converts_color = false;

layout(binding = 0) uniform sampler2D frame;

layout(std430, binding = 1) readonly buffer Tables {
    vec4 ramp[256];
    uint overlay[];
};

// struct blit_constants
layout(push_constant) uniform Constants {
    vec2 origin;    // Of the picture, in the window's pixels.
    vec2 size;
    vec2 sharpness; // 1 for plain bilinear; else the window's pixels for each texel.
    ivec2 overlay_size;
    bool has_ramp;
    Conversion conversion;
};

vec3 sample_frame(vec2 position)
{
    vec2 texels = vec2(textureSize(frame, 0));
    vec2 at = position / size * texels - 0.5;

    // Only the pixels on the border between two texels are blended.
    vec2 weight = clamp((fract(at) - 0.5) * sharpness + 0.5, 0.0, 1.0);
    return textureLod(frame, (floor(at) + weight + 0.5) / texels, 0.0).rgb;
}

vec3 through_ramp(vec3 rgb)
{
    ivec3 low = min(ivec3(rgb * 255.0), 254);

    return mix(vec3(ramp[low.r].r, ramp[low.g].g, ramp[low.b].b),
               vec3(ramp[low.r + 1].r, ramp[low.g + 1].g, ramp[low.b + 1].b), rgb * 255.0 - vec3(low));
}

vec4 window_color(ivec2 pixel)
{
    vec2 position = vec2(pixel) + 0.5 - origin;
    vec3 rgb = vec3(0.0);

    if (all(greaterThanEqual(position, vec2(0.0))) && all(lessThan(position, size))) {
        rgb = sample_frame(position);
        if (converts_color)
            rgb = convert_color(rgb, conversion.from, conversion.to);
        if (has_ramp)
            rgb = through_ramp(clamp(rgb, 0.0, 1.0));
        rgb = dither(rgb, pixel, conversion.dither_step);
    }
    if (all(lessThan(pixel, overlay_size))) {
        vec4 over = unpackUnorm4x8(overlay[pixel.y * overlay_size.x + pixel.x]).bgra;

        // On an HDR display the overlay's white is SDR's, which is 203 nits.
        if (conversion.to.transfer != TRANSFER_SDR)
            over.rgb *= conversion.to.transfer == TRANSFER_PQ ? 0.58 : 203.0 / SCRGB_NITS;
        rgb = mix(rgb, over.rgb, over.a);
    }
    return vec4(rgb, 1.0);
}
