/* flip9-play: a video player on a windowed FLIPEX chain. docs/player.md is its manual. */
#include "player.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <io.h>
#include <objbase.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <wchar.h>

enum {
    EXIT_USAGE = 2,
    MAX_STALL_MS = 60000,
};

static const char usage[] =
    "Usage: flip9-play [OPTION]... FILE\n"
    "Plays a video through Direct3D 9Ex: Y4M, or what Media Foundation opens.\n"
    "With - as FILE, it reads Y4M from standard input:\n"
    "  ffmpeg -i VIDEO -pix_fmt yuv420p -f yuv4mpegpipe - | flip9-play -\n"
    "\n"
    "  --fullscreen      start in fullscreen\n"
    "  --start SECONDS   start so many whole seconds into the video\n"
    "  --no-sound        play the picture alone\n"
    "  --buffers N       back buffers, 2 to 30 (default 4)\n"
    "  --intervals       pace with DONOTFLIP and statistics, even where flip9's timed queue is there\n"
    "  --stall FRAME:MS  sleep before this frame (the first is 0), to provoke a glitch; up to 16 times\n"
    "  --help, --version\n"
    "\n"
    "Space pauses. Left and Right seek by 10 seconds, Down and Up by a minute, and Home to the start.\n"
    "F switches to fullscreen and back. Q quits, and so does Escape in a window.\n";

struct options {
    const wchar_t *path;
    uint32_t buffers, start_seconds;
    bool intervals, fullscreen, no_sound;
};

/* Reads a decimal number that `terminator` ends, and returns what follows that, or NULL. */
static const wchar_t *parse_number(const wchar_t *text, wchar_t terminator, uint32_t most, uint32_t *number)
{
    wchar_t *end;

    if (!text || *text < L'0' || *text > L'9')
        return NULL;

    unsigned long long value = wcstoull(text, &end, 10);
    *number = (uint32_t)value;
    return *end == terminator && value <= most ? end + 1 : NULL;
}

static const char *parse_stall(struct player *player, const wchar_t *text)
{
    uint32_t frame = 0, duration_ms = 0;

    if (player->stall_count == PLAYER_MAX_STALLS)
        return "can be given 16 times at most";
    if (!parse_number(parse_number(text, L':', UINT32_MAX, &frame), L'\0', MAX_STALL_MS, &duration_ms))
        return "takes FRAME:MS, such as 50:200, with MS up to 60000";
    player->stalls[player->stall_count++] = (struct stall){frame, duration_ms};
    return NULL;
}

/* Moves `*arguments` past the option's value. Returns what is wrong, or NULL. */
static const char *parse_option(struct player *player, struct options *options, wchar_t ***arguments)
{
    const struct {
        const wchar_t *name;
        bool *value;
    } switches[] = {{L"--intervals", &options->intervals},
                    {L"--fullscreen", &options->fullscreen},
                    {L"--no-sound", &options->no_sound}};
    const wchar_t *argument = **arguments;

    if (!wcscmp(argument, L"--stall"))
        return parse_stall(player, *++*arguments);
    if (!wcscmp(argument, L"--buffers")) {
        bool valid = parse_number(*++*arguments, L'\0', D3DPRESENT_BACK_BUFFERS_MAX_EX, &options->buffers);
        return valid && options->buffers >= 2 ? NULL : "takes a number from 2 to 30";
    }
    if (!wcscmp(argument, L"--start"))
        return parse_number(*++*arguments, L'\0', UINT32_MAX, &options->start_seconds) ? NULL : "takes whole seconds";
    for (size_t i = 0; i < ARRAY_COUNT(switches); i++) {
        if (!wcscmp(argument, switches[i].name)) {
            *switches[i].value = true;
            return NULL;
        }
    }
    if (argument[0] == L'-' && argument[1])
        return "is not an option; --help lists them";
    if (options->path)
        return "is a second file, and only one can be played";
    options->path = argument;
    return NULL;
}

static void complain(const wchar_t *subject, const char *complaint)
{
    char name[1024] = "the file";

    WideCharToMultiByte(CP_UTF8, 0, wcscmp(subject, L"-") ? subject : L"standard input", -1, name, sizeof(name) - 1,
                        NULL, NULL);
    fprintf(stderr, "flip9-play: %s: %s\n", name, complaint);
}

static FILE *open_input(const wchar_t *path)
{
    if (!wcscmp(path, L"-")) {
        _setmode(_fileno(stdin), _O_BINARY);
        return stdin;
    }

    DWORD attributes = GetFileAttributesW(path);
    if (attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY)) {
        errno = EISDIR;
        return NULL;
    }
    return _wfopen(path, L"rb");
}

/* A file that is named like Y4M gets that reader's messages, whatever it holds. */
static bool is_y4m(FILE *file, const wchar_t *path)
{
    static const char signature[] = "YUV4MPEG";
    const wchar_t *extension = wcsrchr(path, L'.');
    char start[sizeof(signature)] = "";
    struct stat status;

    /* What is read from a pipe cannot be put back. */
    if (file == stdin || fstat(fileno(file), &status) || !S_ISREG(status.st_mode) ||
        (extension && !_wcsicmp(extension, L".y4m")))
        return true;

    const size_t length = fread(start, 1, strlen(signature), file);

    rewind(file);
    return !length || !strcmp(start, signature);
}

/* Leaves the first frame in the source, or the cause of the failure. */
static bool open_source(struct player *player, const struct options *options)
{
    struct source *source = &player->source;
    FILE *file = open_input(options->path);
    bool opened;

    if (!file)
        return source_fail(source, "%s", strerror(errno));
    if (is_y4m(file, options->path)) {
        opened = source_open_y4m(source, file);
    } else {
        fclose(file);
        opened = source_open_media(source, options->path, !options->no_sound);
    }
    if (opened && player_read_frame(player))
        return true;
    return !source->error[0] && source_fail(source, "it has a header and no frames");
}

static void describe(const struct player *player, bool timed)
{
    const struct source *source = &player->source;

    printf("%" PRIu32 "x%" PRIu32 " at %.5g frames a second, as %s, paced by %s\n", source->format.width,
           source->format.height, 1 / source_frame_duration(source), screen_layout_name(&player->screen),
           timed ? "target times" : "intervals");
    if (player->soundtrack.device) {
        printf("sound: %u channel%s at %lu Hz, whose clock the picture follows\n", source->sound_format->nChannels,
               source->sound_format->nChannels == 1 ? "" : "s", source->sound_format->nSamplesPerSec);
    }
    fflush(stdout);
}

static bool play(struct player *player, const struct options *options)
{
    const bool timed = player->screen.timed_chain && !options->intervals;
    const enum seek_result start = player_seek(player, options->start_seconds);

    if (start == SEEK_PAST_END && !player->source.error[0])
        source_fail(&player->source, "it ends before %" PRIu32 " seconds", options->start_seconds);
    if (start != SEEK_DONE)
        return false;
    describe(player, timed);

    const bool played = timed ? play_by_target_times(player) : play_by_intervals(player);

    printf("frames: %" PRIu64 " shown, %" PRIu64 " dropped, %" PRIu64 " late\n", player->counts.shown,
           player->counts.dropped, player->counts.late);
    return played;
}

static bool play_file(struct player *player, const struct options *options)
{
    bool played = false;

    CoInitializeEx(NULL, COINIT_MULTITHREADED);
    if (open_source(player, options)) {
        if (screen_open(&player->screen, &player->source.format, options->buffers, options->fullscreen)) {
            soundtrack_open(&player->soundtrack, &player->source);
            played = play(player, options);
            soundtrack_close(&player->soundtrack);
        }
        screen_close(&player->screen);
    }
    if (player->source.error[0])
        complain(options->path, player->source.error);
    source_close(&player->source);
    CoUninitialize();
    return played && !player->source.error[0];
}

int wmain(int count, wchar_t **arguments);

int wmain(int count, wchar_t **arguments)
{
    struct player player = {0};
    struct options options = {.buffers = 4};

    while (*++arguments) {
        const wchar_t *argument = *arguments;

        if (!wcscmp(argument, L"--help") || !wcscmp(argument, L"-h"))
            return fputs(usage, stdout) < 0;
        if (!wcscmp(argument, L"--version"))
            return puts("flip9-play " FLIP9_VERSION) < 0;

        const char *problem = parse_option(&player, &options, &arguments);
        if (problem) {
            complain(argument, problem);
            return EXIT_USAGE;
        }
    }
    if (!options.path) {
        fputs(usage, stderr);
        return EXIT_USAGE;
    }
    return play_file(&player, &options) ? EXIT_SUCCESS : EXIT_FAILURE;
}
