#include "y4m.h"

#include "base/util.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <sys/stat.h>

#define SIGNATURE "YUV4MPEG2"
#define CONVERT_HINT "convert it with: ffmpeg -i FILE -pix_fmt yuv420p clip.y4m"

/* A name that ends in 'p', and "mono", can be followed by a bit depth. */
static const struct colour_space {
    const char *name;
    uint32_t plane_count, shift_x, shift_y;
    bool takes_depth;
} colour_spaces[] = {
    {"420jpeg", 3, 1, 1},    {"420mpeg2", 3, 1, 1},   {"420paldv", 3, 1, 1},   {"420", 3, 1, 1},
    {"411", 3, 2, 0},        {"422", 3, 1, 0},        {"444", 3, 0, 0},        {"444alpha", 4, 0, 0},
    {"420p", 3, 1, 1, true}, {"422p", 3, 1, 0, true}, {"444p", 3, 0, 0, true}, {"mono", 1, 0, 0, true},
};

/* What people hand to a player in place of Y4M. */
static const struct foreign_format {
    size_t offset;
    const char *magic, *complaint;
} foreign_formats[] = {
    {4, "ftyp", "this is an MP4 or QuickTime file, not Y4M; " CONVERT_HINT},
    {0, "\x1a\x45\xdf\xa3", "this is a Matroska or WebM file, not Y4M; " CONVERT_HINT},
    {0, "RIFF", "this is an AVI or other RIFF file, not Y4M; " CONVERT_HINT},
    {0, "OggS", "this is an Ogg file, not Y4M; " CONVERT_HINT},
    {0, "\x1f\x8b", "this is a gzip file, not Y4M; unpack it first"},
    {1, "7zXZ", "this is an xz file, not Y4M; unpack it first"},
    {0, "\xff\xfe", "it starts as UTF-16 text does; PowerShell's > and | damage video, so use cmd.exe"},
    {0, "\xef\xbb\xbf", "it starts as UTF-8 text does; PowerShell's > and | damage video, so use cmd.exe"},
};

PRINTF_LIKE(2) static bool fail(struct y4m_reader *reader, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reader->error, sizeof(reader->error), format, arguments);
    va_end(arguments);

    /* Messages quote the file, whose bytes must not steer the terminal. */
    for (char *letter = reader->error; *letter; letter++) {
        if (*letter < ' ' || *letter > '~')
            *letter = '?';
    }
    if (ferror(reader->file))
        snprintf(reader->error, sizeof(reader->error), "cannot read: %s", strerror(errno));
    return false;
}

struct line {
    char text[Y4M_MAX_LINE + 1]; /* Without the newline. */
    size_t length;
    bool complete;
};

static void read_line(FILE *file, struct line *line)
{
    int letter;

    line->length = 0;
    while ((letter = getc(file)) != EOF && letter != '\n' && line->length < Y4M_MAX_LINE)
        line->text[line->length++] = (char)letter;
    line->text[line->length] = '\0';
    line->complete = letter == '\n';
}

static bool line_has(const struct line *line, size_t offset, const char *text)
{
    return line->length >= offset + strlen(text) && !memcmp(line->text + offset, text, strlen(text));
}

static bool line_starts_with_word(const struct line *line, const char *word)
{
    return line_has(line, 0, word) && (line->length == strlen(word) || line->text[strlen(word)] == ' ');
}

static bool line_is_blank(const struct line *line)
{
    return strspn(line->text, " \t\r") == line->length;
}

/* Returns what follows the number, or NULL. */
static const char *parse_number(const char *text, uint32_t *number)
{
    uint64_t value = 0;

    if (!isdigit((unsigned char)*text))
        return NULL;
    for (; isdigit((unsigned char)*text); text++) {
        value = value * 10 + (*text - '0');
        if (value > UINT32_MAX)
            return NULL;
    }
    *number = (uint32_t)value;
    return text;
}

static bool parse_side(struct y4m_reader *reader, const char *tag, const char *name, uint32_t *side)
{
    const char *end = parse_number(tag + 1, side);

    if (!end || *end || *side < 1 || *side > FRAME_MAX_SIDE)
        return fail(reader, "the %s \"%.40s\" is not a number from 1 to %d", name, tag, FRAME_MAX_SIDE);
    return true;
}

/* 0:0 means unknown, and leaves `ratio` at its default. */
static bool parse_ratio(struct y4m_reader *reader, const char *tag, const char *name, struct ratio *ratio)
{
    struct ratio value = {0};
    const char *end = parse_number(tag + 1, &value.numerator);

    end = end && *end == ':' ? parse_number(end + 1, &value.denominator) : NULL;
    if (!end || *end || !value.numerator != !value.denominator)
        return fail(reader, "the %s \"%.40s\" is not a ratio of whole numbers, such as %c30:1", name, tag, *tag);
    if (value.numerator)
        *ratio = value;
    return true;
}

static bool parse_colour_space(struct y4m_reader *reader, const char *tag)
{
    for (size_t i = 0; i < ARRAY_COUNT(colour_spaces); i++) {
        const struct colour_space *space = &colour_spaces[i];
        uint32_t bits = 8;

        if (strncmp(tag + 1, space->name, strlen(space->name)) != 0)
            continue;

        const char *end = tag + 1 + strlen(space->name);
        if (*end && space->takes_depth)
            end = parse_number(end, &bits);
        if (!end || *end || bits < 8 || bits > 16)
            continue;

        reader->format.plane_count = space->plane_count;
        reader->format.chroma_shift_x = space->shift_x;
        reader->format.chroma_shift_y = space->shift_y;
        reader->format.bits = bits;
        return true;
    }
    return fail(reader, "the colour space \"%.40s\" is unknown; " CONVERT_HINT, tag);
}

static bool parse_tag(struct y4m_reader *reader, const char *tag)
{
    struct frame_format *format = &reader->format;

    switch (*tag) {
    case 'W':
        return parse_side(reader, tag, "width", &format->width);
    case 'H':
        return parse_side(reader, tag, "height", &format->height);
    case 'F':
        return parse_ratio(reader, tag, "frame rate", &format->rate);
    case 'A':
        return parse_ratio(reader, tag, "pixel aspect", &format->pixel_aspect);
    case 'C':
        return parse_colour_space(reader, tag);
    default:
        /* Interlacing and unknown tags do not change where the samples are. */
        format->full_range |= !strcmp(tag, "XCOLORRANGE=FULL");
        return true;
    }
}

static bool check_header_line(struct y4m_reader *reader, const struct line *line)
{
    if (!line->length && !line->complete)
        return fail(reader, "it is empty");
    for (size_t i = 0; i < ARRAY_COUNT(foreign_formats); i++) {
        if (line_has(line, foreign_formats[i].offset, foreign_formats[i].magic))
            return fail(reader, "%s", foreign_formats[i].complaint);
    }
    if (!line_starts_with_word(line, SIGNATURE))
        return fail(reader, "this is not Y4M, which starts with " SIGNATURE "; " CONVERT_HINT);
    if (!line->complete && feof(reader->file))
        return fail(reader, "it is truncated inside its header");
    if (!line->complete)
        return fail(reader, "its header is longer than %d bytes", Y4M_MAX_LINE);
    if (strlen(line->text) != line->length)
        return fail(reader, "its header holds a zero byte");
    if (line->text[line->length - 1] == '\r')
        return fail(reader, "its header ends in CR LF: it was copied as text, which damages the pictures");
    return true;
}

static bool check_format(struct y4m_reader *reader)
{
    const struct frame_format *format = &reader->format;
    uint64_t frames = format->rate.numerator, seconds = format->rate.denominator;

    if (!format->width || !format->height)
        return fail(reader, "its header gives no %s", format->width ? "height (H)" : "width (W)");
    if (frames > seconds * Y4M_MAX_RATE || seconds > frames * Y4M_MAX_FRAME_SECONDS)
        return fail(reader, "the frame rate %" PRIu64 ":%" PRIu64 " is outside 1:%d to %d:1", frames, seconds,
                    Y4M_MAX_FRAME_SECONDS, Y4M_MAX_RATE);
    return true;
}

bool y4m_open(struct y4m_reader *reader, FILE *file)
{
    struct stat status;
    const bool seekable = !fstat(fileno(file), &status) && S_ISREG(status.st_mode);
    struct line line;

    *reader = (struct y4m_reader){.file = file, .format = {.rate = {25, 1}, .pixel_aspect = {1, 1}}};
    parse_colour_space(reader, "C420");

    read_line(file, &line);
    if (!check_header_line(reader, &line))
        return false;
    for (size_t start = strlen(SIGNATURE), length; start < line.length; start += length + 1) {
        length = strcspn(line.text + start, " ");
        line.text[start + length] = '\0';
        if (!parse_tag(reader, line.text + start))
            return false;
    }
    reader->first_frame_offset = seekable ? ftello(file) : -1;
    return check_format(reader);
}

static bool read_planes(struct y4m_reader *reader, const struct line *line, uint8_t *planes)
{
    size_t size = frame_bytes(&reader->format);
    uint64_t frame = reader->frames_read;

    if (!line->complete && feof(reader->file))
        return fail(reader, "it is truncated at the start of frame %" PRIu64, frame);
    if (!line_starts_with_word(line, "FRAME"))
        return fail(reader, "frame %" PRIu64 " does not start with FRAME: the file is damaged, or %s", frame,
                    "its header has the wrong size or colour space");
    if (!line->complete)
        return fail(reader, "the FRAME line of frame %" PRIu64 " is longer than %d bytes", frame, Y4M_MAX_LINE);

    size_t got = fread(planes, 1, size, reader->file);
    if (got < size)
        return fail(reader, "it is truncated: frame %" PRIu64 " has %zu of its %zu bytes", frame, got, size);
    return true;
}

enum y4m_result y4m_read_frame(struct y4m_reader *reader, uint8_t *planes)
{
    struct line line;

    /* Scripts that write a clip often end it with a newline. */
    do
        read_line(reader->file, &line);
    while (line.complete && line_is_blank(&line));
    if (line_is_blank(&line) && feof(reader->file))
        return Y4M_END;
    if (!read_planes(reader, &line, planes))
        return Y4M_ERROR;
    reader->frames_read++;
    return Y4M_FRAME;
}

/* Whether a FRAME line starts at `offset`. If so, the file is left there. */
static bool move_to_frame_line(FILE *file, off_t offset)
{
    struct line line;

    if (fseeko(file, offset, SEEK_SET))
        return false;
    read_line(file, &line);
    return line_starts_with_word(&line, "FRAME") && !fseeko(file, offset, SEEK_SET);
}

bool y4m_seek(struct y4m_reader *reader, uint64_t frame)
{
    const uint64_t stride = strlen("FRAME\n") + frame_bytes(&reader->format);

    if (reader->first_frame_offset < 0)
        return frame >= reader->frames_read;

    /* FRAME lines may carry tags, though they rarely do. Then only the first frame's place is known. */
    const off_t here = ftello(reader->file);

    if (frame < INT64_MAX / 2 / stride &&
        move_to_frame_line(reader->file, (off_t)(reader->first_frame_offset + (int64_t)(frame * stride)))) {
        reader->frames_read = frame;
        return true;
    }
    if (frame >= reader->frames_read)
        return !fseeko(reader->file, here, SEEK_SET);
    reader->frames_read = 0;
    return !fseeko(reader->file, (off_t)reader->first_frame_offset, SEEK_SET);
}
