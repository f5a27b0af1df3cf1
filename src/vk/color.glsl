// From one colour space to another, by ITU-R BT.2100 and BT.2390, and dithering. Light is in nits.

// struct color_space and struct color_conversion, of base/color_space.h
struct Space {
    uint transfer, primaries;
    float peak;
};

struct Conversion {
    Space from, to;
    float dither_step;
};

const uint TRANSFER_SDR = 0, TRANSFER_PQ = 1, TRANSFER_HLG = 2, TRANSFER_LINEAR = 3;
const uint PRIMARIES_BT709 = 0, PRIMARIES_BT2020 = 1, PRIMARIES_P3 = 2;

const float SCRGB_NITS = 80.0, PQ_NITS = 10000.0;
const float PQ_M1 = 2610.0 / 16384.0, PQ_M2 = 2523.0 / 32.0;
const float PQ_C1 = 3424.0 / 4096.0, PQ_C2 = 2413.0 / 128.0, PQ_C3 = 2392.0 / 128.0;
const float HLG_A = 0.17883277, HLG_B = 0.28466892, HLG_C = 0.55991073;

// These are written row by row, so a colour goes on their left.
const mat3 BT2020_FROM_BT709 = mat3(0.62740390, 0.32928304, 0.04331307,
                                    0.06909729, 0.91954040, 0.01136232,
                                    0.01639144, 0.08801331, 0.89559525);
const mat3 BT2020_FROM_P3 = mat3(0.75383303, 0.19859737, 0.04756960,
                                 0.04574385, 0.94177722, 0.01247893,
                                 -0.00121034, 0.01760172, 0.98360862);
const mat3 BT709_FROM_BT2020 = mat3(1.66049100, -0.58764114, -0.07284986,
                                    -0.12455047, 1.13289990, -0.00834942,
                                    -0.01815076, -0.10057890, 1.11872966);
const mat3 P3_FROM_BT2020 = mat3(1.34357825, -0.28217967, -0.06139858,
                                 -0.06529745, 1.07578792, -0.01049046,
                                 0.00282179, -0.01959849, 1.01677671);

vec3 srgb_from_linear(vec3 light)
{
    return mix(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, lessThanEqual(light, vec3(0.0031308)));
}

vec3 linear_from_srgb(vec3 signal)
{
    return mix(pow((signal + 0.055) / 1.055, vec3(2.4)), signal / 12.92, lessThanEqual(signal, vec3(0.04045)));
}

// pow() is not defined at 0.
vec3 power(vec3 base, float exponent)
{
    return pow(max(base, 1e-20), vec3(exponent));
}

vec3 pq_from_light(vec3 light)
{
    vec3 y = power(light / PQ_NITS, PQ_M1);

    return power((PQ_C1 + PQ_C2 * y) / (1.0 + PQ_C3 * y), PQ_M2);
}

vec3 light_from_pq(vec3 signal)
{
    vec3 e = power(signal, 1.0 / PQ_M2);

    return PQ_NITS * power((e - PQ_C1) / (PQ_C2 - PQ_C3 * e), 1.0 / PQ_M1);
}

// The inverse of the camera's curve, and then the system gamma of a display with that peak.
vec3 light_from_hlg(vec3 signal, float peak)
{
    vec3 scene = mix((exp((signal - HLG_C) / HLG_A) + HLG_B) / 12.0, signal * signal / 3.0,
                     lessThanEqual(signal, vec3(0.5)));
    float gamma = 1.2 + 0.42 * log(peak / 1000.0) / log(10.0);

    return peak * power(vec3(dot(scene, vec3(0.2627, 0.6780, 0.0593))), gamma - 1.0) * scene;
}

vec3 light_from(vec3 signal, Space space)
{
    if (space.transfer == TRANSFER_LINEAR)
        return SCRGB_NITS * signal;
    signal = clamp(signal, 0.0, 1.0);
    if (space.transfer == TRANSFER_PQ)
        return light_from_pq(signal);
    if (space.transfer == TRANSFER_HLG)
        return light_from_hlg(signal, space.peak);
    return space.peak * linear_from_srgb(signal);
}

// Only scRGB can hold colours outside its primaries. Elsewhere they are clipped.
vec3 signal_from(vec3 light, Space space)
{
    if (space.transfer == TRANSFER_LINEAR)
        return light / SCRGB_NITS;
    if (space.transfer == TRANSFER_PQ)
        return pq_from_light(min(light, PQ_NITS));
    return srgb_from_linear(clamp(light / space.peak, 0.0, 1.0));
}

// BT.2390's EETF with both blacks at 0. It is applied to the largest channel, and the others keep their ratios to that.
vec3 tone_map(vec3 light, float from_peak, float to_peak)
{
    float largest = max(max(light.r, light.g), max(light.b, 1e-6));
    vec3 signals = pq_from_light(vec3(min(largest, from_peak), to_peak, from_peak));
    float e = signals.x / signals.z, top = signals.y / signals.z;
    float knee = 1.5 * top - 0.5, t = (e - knee) / (1.0 - knee);

    if (e <= knee)
        return light;
    e = (2.0 * t * t * t - 3.0 * t * t + 1.0) * knee + (t * t * t - 2.0 * t * t + t) * (1.0 - knee) +
        (3.0 * t * t - 2.0 * t * t * t) * top;
    return light * light_from_pq(vec3(e * signals.z)).x / largest;
}

vec3 change_primaries(vec3 light, uint from, uint to)
{
    if (from == to)
        return light;
    if (from != PRIMARIES_BT2020)
        light = from == PRIMARIES_BT709 ? light * BT2020_FROM_BT709 : light * BT2020_FROM_P3;
    if (to != PRIMARIES_BT2020)
        light = to == PRIMARIES_BT709 ? light * BT709_FROM_BT2020 : light * P3_FROM_BT2020;
    return light;
}

vec3 convert_color(vec3 signal, Space from, Space to)
{
    vec3 light = light_from(signal, from);

    if (from.peak > to.peak)
        light = tone_map(light, from.peak, to.peak);
    return signal_from(change_primaries(light, from.primaries, to.primaries), to);
}

// A 4 by 4 Bayer pattern. It stays under half a step, so a value that the target can hold is not changed.
// The result is rounded here, because Vulkan lets a driver round to either neighbour.
vec3 dither(vec3 signal, ivec2 pixel, float step)
{
    int diagonal = pixel.x ^ pixel.y;
    int rank = (diagonal & 1) << 3 | (pixel.y & 1) << 2 | (diagonal & 2) | (pixel.y & 2) >> 1;

    return step == 0.0 ? signal : round(signal / step + (float(rank) - 7.5) / 16.0) * step;
}
