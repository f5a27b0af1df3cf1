#include "light.h"

#include <math.h>

static const double m1 = 0.1593017578125, m2 = 78.84375, c1 = 0.8359375, c2 = 18.8515625, c3 = 18.6875;

static double pq_eotf(double signal)
{
    return 10000 * pow(fmax(pow(signal, 1 / m2) - c1, 0) / (c2 - c3 * pow(signal, 1 / m2)), 1 / m1);
}

static double pq_inverse_eotf(double nits)
{
    const double y = pow(fmin(fmax(nits / 10000, 0), 1), m1);

    return pow((c1 + c2 * y) / (1 + c3 * y), m2);
}

static double hlg_inverse_oetf(double signal)
{
    const double a = 0.17883277, b = 1 - 4 * a, c = 0.5 - a * log(4 * a);

    return signal <= 0.5 ? signal * signal / 3 : (exp((signal - c) / a) + b) / 12;
}

static void decode(double rgb[3], const FLIP9_COLOR_SPACE *space)
{
    for (int i = 0; i < 3; i++) {
        if (space->Transfer == FLIP9_TRANSFER_PQ)
            rgb[i] = pq_eotf(rgb[i]);
        else if (space->Transfer == FLIP9_TRANSFER_HLG)
            rgb[i] = hlg_inverse_oetf(rgb[i]);
        else if (space->Transfer == FLIP9_TRANSFER_LINEAR)
            rgb[i] *= 80;
        else
            rgb[i] = space->PeakNits * (rgb[i] <= 0.04045 ? rgb[i] / 12.92 : pow((rgb[i] + 0.055) / 1.055, 2.4));
    }

    const double luminance = 0.2627 * rgb[0] + 0.6780 * rgb[1] + 0.0593 * rgb[2];

    for (int i = 0; i < 3 && space->Transfer == FLIP9_TRANSFER_HLG && luminance > 0; i++)
        rgb[i] *= space->PeakNits * pow(luminance, 0.2 + 0.42 * log10(space->PeakNits / 1000.0));
}

static double encode(double nits, const FLIP9_COLOR_SPACE *space)
{
    const double relative = fmin(fmax(nits / space->PeakNits, 0), 1);

    if (space->Transfer == FLIP9_TRANSFER_PQ)
        return pq_inverse_eotf(nits);
    if (space->Transfer == FLIP9_TRANSFER_LINEAR)
        return nits / 80;
    return relative <= 0.0031308 ? 12.92 * relative : 1.055 * pow(relative, 1 / 2.4) - 0.055;
}

/* BT.2390, section 5.4, from and to displays whose black is 0. */
static double eetf(double nits, double mastering_peak, double target_peak)
{
    const double black = pq_inverse_eotf(0), span = pq_inverse_eotf(mastering_peak) - black;
    const double e1 = fmin((pq_inverse_eotf(nits) - black) / span, 1);
    const double max_lum = (pq_inverse_eotf(target_peak) - black) / span, ks = 1.5 * max_lum - 0.5;
    const double t = (e1 - ks) / (1 - ks);
    const double spline = (2 * pow(t, 3) - 3 * pow(t, 2) + 1) * ks + (pow(t, 3) - 2 * pow(t, 2) + t) * (1 - ks) +
                          (-2 * pow(t, 3) + 3 * pow(t, 2)) * max_lum;

    return pq_eotf((e1 < ks ? e1 : spline) * span + black);
}

/* The determinant of three columns. */
static double volume(const double a[3], const double b[3], const double c[3])
{
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - b[0] * (a[1] * c[2] - a[2] * c[1]) + c[0] * (a[1] * b[2] - a[2] * b[1]);
}

/* CIE x, y and z of red, green and blue. */
static const double chromaticities[][3][3] = {
    [FLIP9_PRIMARIES_BT709] = {{0.64, 0.33, 0.03}, {0.30, 0.60, 0.10}, {0.15, 0.06, 0.79}},
    [FLIP9_PRIMARIES_BT2020] = {{0.708, 0.292, 0}, {0.170, 0.797, 0.033}, {0.131, 0.046, 0.823}},
    [FLIP9_PRIMARIES_P3] = {{0.68, 0.32, 0}, {0.265, 0.69, 0.045}, {0.15, 0.06, 0.79}},
};

/* How much of one primary there is in a colour, by Cramer's rule. */
static double share(UINT32 primaries, int channel, const double xyz[3])
{
    const double(*columns)[3] = chromaticities[primaries];

    return volume(xyz, columns[(channel + 1) % 3], columns[(channel + 2) % 3]) /
           volume(columns[0], columns[1], columns[2]);
}

void convert_light(double rgb[3], const FLIP9_COLOR_SPACE *from, const FLIP9_COLOR_SPACE *to)
{
    static const double d65[3] = {0.3127, 0.3290, 0.3583};
    double xyz[3] = {0};

    decode(rgb, from);

    const double largest = fmax(fmax(rgb[0], rgb[1]), rgb[2]);
    const double gain =
        largest > 0 && from->PeakNits > to->PeakNits ? eetf(largest, from->PeakNits, to->PeakNits) / largest : 1;

    for (int i = 0; i < 9; i++)
        xyz[i % 3] +=
            gain * rgb[i / 3] * share(from->Primaries, i / 3, d65) * chromaticities[from->Primaries][i / 3][i % 3];
    for (int i = 0; i < 3; i++)
        rgb[i] = encode(share(to->Primaries, i, xyz) / share(to->Primaries, i, d65), to);
}
