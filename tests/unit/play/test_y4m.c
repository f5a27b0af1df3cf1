/* The Y4M reader and the picture conversions. Sizes follow the format's manual page, yuv4mpeg(5). */
#include "picture.h"
#include "y4m.h"

#include "base/util.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <cmocka.h>

struct outcome {
    struct y4m_reader reader;
    bool valid;
    uint8_t last_frame[256];
};

static struct outcome read_bytes(const char *bytes, size_t size)
{
    struct outcome outcome = {0};
    FILE *file = tmpfile();

    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    rewind(file);
    outcome.valid = y4m_open(&outcome.reader, file);
    if (outcome.valid && frame_bytes(&outcome.reader.format) <= sizeof(outcome.last_frame)) {
        enum y4m_result result;

        while ((result = y4m_read_frame(&outcome.reader, outcome.last_frame)) == Y4M_FRAME)
            continue;
        outcome.valid = result == Y4M_END;
    }
    fclose(file);
    return outcome;
}

static struct outcome read_text(const char *text)
{
    return read_bytes(text, strlen(text));
}

static void assert_refused(struct outcome outcome, const char *cause)
{
    if (outcome.valid || !strstr(outcome.reader.error, cause))
        fail_msg("expected a refusal with \"%s\", got \"%s\"", cause, outcome.reader.error);
}

static void tags_are_read_in_any_order_and_unknown_ones_skipped(void **state)
{
    struct outcome outcome = read_text("YUV4MPEG2 XYSCSS=420JPEG F24000:1001  H2 It Z9 W4 A16:15 XCOLORRANGE=FULL \n"
                                       "FRAME\n............FRAME Itii\nabcdefgh\n\nkl");
    const struct frame_format *format = &outcome.reader.format;

    assert_true(outcome.valid);
    assert_true(format->width == 4 && format->height == 2 && format->full_range);
    assert_true(format->rate.numerator == 24000 && format->rate.denominator == 1001);
    assert_true(format->pixel_aspect.numerator == 16 && format->pixel_aspect.denominator == 15);
    assert_int_equal(outcome.reader.frames_read, 2);
    assert_memory_equal(outcome.last_frame, "abcdefgh\n\nkl", 12);
}

static void blank_lines_after_the_last_frame_are_no_error(void **state)
{
    struct outcome outcome = read_text("YUV4MPEG2 W2 H2\nFRAME\n123456\n \r\n ");

    assert_true(outcome.valid);
    assert_int_equal(outcome.reader.frames_read, 1);
}

static void unknown_ratios_mean_25_frames_a_second_and_square_pixels(void **state)
{
    struct frame_format format = read_text("YUV4MPEG2 W2 H2 F0:0 A0:0\n").reader.format;

    assert_true(format.rate.numerator == 25 && format.rate.denominator == 1);
    assert_true(format.pixel_aspect.numerator == 1 && format.pixel_aspect.denominator == 1);
}

static void chroma_planes_of_odd_pictures_round_up(void **state)
{
    static const struct {
        const char *name;
        size_t size;
    } spaces[] = {{"420jpeg", 27},  {"420mpeg2", 27}, {"420paldv", 27}, {"411", 27},    {"422", 33},   {"444", 45},
                  {"444alpha", 60}, {"mono", 15},     {"mono16", 30},   {"420p10", 54}, {"444p12", 90}};

    for (size_t i = 0; i < ARRAY_COUNT(spaces); i++) {
        char header[64];

        snprintf(header, sizeof(header), "YUV4MPEG2 W5 H3 C%s\n", spaces[i].name);

        struct outcome outcome = read_text(header);
        assert_true(outcome.valid);
        assert_int_equal(frame_bytes(&outcome.reader.format), spaces[i].size);
    }
}

static void bad_input_gets_a_message_that_names_the_cause(void **state)
{
    static const char *const cases[][2] = {
        {"", "empty"},
        {"hello\n", "not Y4M"},
        {"YUV4MPEG22 W2 H2\n", "not Y4M"},
        {"....ftypisom", "MP4"},
        {"\x1a\x45\xdf\xa3", "Matroska"},
        {"\xff\xfeY", "PowerShell"},
        {"YUV4MPEG2 W2 H2\r\n", "CR LF"},
        {"YUV4MPEG2 W2 H", "truncated inside its header"},
        {"YUV4MPEG2 H2\n", "no width"},
        {"YUV4MPEG2 W2\n", "no height"},
        {"YUV4MPEG2 W0 H2\n", "width \"W0\""},
        {"YUV4MPEG2 W-2 H2\n", "width \"W-2\""},
        {"YUV4MPEG2 W2 H8193\n", "from 1 to 8192"},
        {"YUV4MPEG2 W4294967298 H2\n", "from 1 to 8192"},
        {"YUV4MPEG2 W2 H2 F29.97\n", "frame rate \"F29.97\""},
        {"YUV4MPEG2 W2 H2 F30:0\n", "frame rate \"F30:0\""},
        {"YUV4MPEG2 W2 H2 F1001:1\n", "outside 1:60 to 1000:1"},
        {"YUV4MPEG2 W2 H2 F1:61\n", "outside 1:60 to 1000:1"},
        {"YUV4MPEG2 W2 H2 C420p17\n", "colour space \"C420p17\""},
        {"YUV4MPEG2 W2 H2 C\x1b[2J\n", "\"C?[2J\""},
        {"YUV4MPEG2 W2 H2\nFRAME\n123456FRA", "truncated at the start of frame 1"},
        {"YUV4MPEG2 W2 H2\nFRAME\n123456FRAME\n1234", "frame 1 has 4 of its 6 bytes"},
        {"YUV4MPEG2 W2 H2\nFRAME\n12345678FRAME\n", "frame 1 does not start with FRAME"},
    };

    for (size_t i = 0; i < ARRAY_COUNT(cases); i++)
        assert_refused(read_text(cases[i][0]), cases[i][1]);
    assert_refused(read_bytes("YUV4MPEG2 W2 H2\0 C444\n", 22), "zero byte");
}

static void the_stated_limits_are_inclusive(void **state)
{
    char header[Y4M_MAX_LINE + 3];

    assert_true(read_text("YUV4MPEG2 W8192 H8192 F1000:1\n").valid);
    assert_true(read_text("YUV4MPEG2 W1 H1 F1:60\n").valid);
    snprintf(header, sizeof(header), "%-*s\n", Y4M_MAX_LINE, "YUV4MPEG2 W2 H2");
    assert_true(read_text(header).valid);
    snprintf(header, sizeof(header), "%-*s\n", Y4M_MAX_LINE + 1, "YUV4MPEG2 W2 H2");
    assert_refused(read_text(header), "longer than 4096");
}

static void nv12_interleaves_u_and_v_and_yv12_puts_v_first_at_half_pitch(void **state)
{
    struct outcome clip = read_text("YUV4MPEG2 W4 H2\nFRAME\nabcdefghuUvV");
    char nv12[] = "..................", yv12[] = "..................";

    picture_write(PICTURE_NV12, &clip.reader.format, clip.last_frame, (uint8_t *)nv12, 6);
    picture_write(PICTURE_YV12, &clip.reader.format, clip.last_frame, (uint8_t *)yv12, 6);
    assert_string_equal(nv12, "abcd..efgh..uvUV..");
    assert_string_equal(yv12, "abcd..efgh..vV.uU.");
}

static void only_even_8_bit_420_in_studio_range_goes_to_the_gpu_as_it_is(void **state)
{
    static const char *const others[] = {"YUV4MPEG2 W3 H2\n", "YUV4MPEG2 W2 H2 C422\n", "YUV4MPEG2 W2 H2 C420p10\n",
                                         "YUV4MPEG2 W2 H2 Cmono\n", "YUV4MPEG2 W2 H2 XCOLORRANGE=FULL\n"};
    struct frame_format format = read_text("YUV4MPEG2 W2 H2\n").reader.format;

    assert_true(picture_layout_fits(PICTURE_NV12, &format));
    for (size_t i = 0; i < ARRAY_COUNT(others); i++) {
        format = read_text(others[i]).reader.format;
        assert_false(picture_layout_fits(PICTURE_NV12, &format));
    }
}

/* The colour bars' values of BT.601, BT.709 and JFIF. */
static void colour_bars_convert_to_their_primaries(void **state)
{
    static const struct {
        uint32_t height, bits;
        bool full_range;
        uint16_t yuv[3];
        uint8_t bgr[3];
    } bars[] = {
        {576, 8, false, {81, 90, 240}, {0, 0, 255}},      {576, 8, false, {145, 54, 34}, {0, 255, 0}},
        {720, 8, false, {63, 102, 240}, {0, 0, 255}},     {720, 8, false, {32, 240, 118}, {255, 0, 0}},
        {720, 10, false, {691, 167, 105}, {0, 255, 0}},   {576, 8, true, {76, 85, 255}, {0, 0, 255}},
        {576, 8, true, {100, 128, 128}, {100, 100, 100}},
    };
    static uint8_t planes[720 * 3 * 2], pixels[720 * 4];

    for (size_t i = 0; i < ARRAY_COUNT(bars); i++) {
        const struct frame_format format = {.width = 1,
                                            .height = bars[i].height,
                                            .plane_count = 3,
                                            .bits = bars[i].bits,
                                            .full_range = bars[i].full_range};

        for (uint32_t plane = 0; plane < 3; plane++)
            memcpy(planes + frame_plane_offset(&format, plane), &bars[i].yuv[plane], sizeof(uint16_t));
        picture_write(PICTURE_XRGB, &format, planes, pixels, 4);
        for (size_t channel = 0; channel < 3; channel++)
            assert_in_range(abs(pixels[channel] - bars[i].bgr[channel]), 0, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tags_are_read_in_any_order_and_unknown_ones_skipped),
        cmocka_unit_test(blank_lines_after_the_last_frame_are_no_error),
        cmocka_unit_test(unknown_ratios_mean_25_frames_a_second_and_square_pixels),
        cmocka_unit_test(chroma_planes_of_odd_pictures_round_up),
        cmocka_unit_test(bad_input_gets_a_message_that_names_the_cause),
        cmocka_unit_test(the_stated_limits_are_inclusive),
        cmocka_unit_test(nv12_interleaves_u_and_v_and_yv12_puts_v_first_at_half_pitch),
        cmocka_unit_test(only_even_8_bit_420_in_studio_range_goes_to_the_gpu_as_it_is),
        cmocka_unit_test(colour_bars_convert_to_their_primaries),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
