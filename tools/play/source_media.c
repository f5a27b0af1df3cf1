/* Media Foundation's source reader as a source: it decodes video to NV12, and sound to 16-bit PCM. */
#include "source.h"

#include <initguid.h>
#include <math.h>
#include <mfapi.h>
#include <mferror.h>
#include <mfidl.h>
#include <mfreadwrite.h>
#include <stdlib.h>

#define VIDEO ((DWORD)MF_SOURCE_READER_FIRST_VIDEO_STREAM)
#define SOUND ((DWORD)MF_SOURCE_READER_FIRST_AUDIO_STREAM)
#define TICKS_PER_SECOND 1e7

enum {
    /* Later Windows SDKs added these to MFVideoTransferMatrix. */
    MF_MATRIX_BT2020_10 = 4,
    MF_MATRIX_BT2020_12 = 5,
};

/* Some editions of Windows lack Media Foundation, and the player plays Y4M there too. So it is not linked. */
static struct {
    __typeof__(MFStartup) *MFStartup;
    __typeof__(MFShutdown) *MFShutdown;
    __typeof__(MFCreateAttributes) *MFCreateAttributes;
    __typeof__(MFCreateMediaType) *MFCreateMediaType;
    __typeof__(MFCreateWaveFormatExFromMFMediaType) *MFCreateWaveFormatExFromMFMediaType;
    __typeof__(MFCreateSourceReaderFromURL) *MFCreateSourceReaderFromURL;
} mf;

struct decoder {
    IMFSourceReader *reader;

    /* The decoder's frames, of which the clip's picture may be a part. */
    uint32_t stride, rows, left, top;

    WAVEFORMATEX *sound_format;
    IMFMediaBuffer *sound_buffer;   /* Locked, for the block that was read last. */
    struct sound_block first_block; /* It is read when the file is opened. Its count is 0 once it is given out. */

    /* The timestamps that stand for the clip's start: the first frame's, or each stream's own first. */
    double video_origin, sound_origin;
    bool separate_origins;
};

#define LOAD(library, Name) (mf.Name = (void *)GetProcAddress(library, #Name))

static bool start_media_foundation(void)
{
    HMODULE platform = LoadLibraryW(L"mfplat.dll"), readers = LoadLibraryW(L"mfreadwrite.dll");

    return platform && readers && LOAD(platform, MFStartup) && LOAD(platform, MFShutdown) &&
           LOAD(platform, MFCreateAttributes) && LOAD(platform, MFCreateMediaType) &&
           LOAD(platform, MFCreateWaveFormatExFromMFMediaType) && LOAD(readers, MFCreateSourceReaderFromURL) &&
           SUCCEEDED(mf.MFStartup(MF_VERSION, MFSTARTUP_NOSOCKET));
}

static bool is_wine(void)
{
    return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version");
}

/* What a user can do about a missing decoder. */
static const char *advice(void)
{
    return is_wine() ? "Wine decodes with GStreamer's plug-ins: base, good and libav" : "a codec may be missing";
}

/* Wine's timestamps leave out an MP4's edit lists, which take each encoder's delay away. That would put the picture
 * some two frames behind the sound. */
static bool lacks_edit_lists(const wchar_t *path)
{
    FILE *file = is_wine() ? _wfopen(path, L"rb") : NULL;
    char box[8] = "";

    if (file) {
        fread(box, 1, sizeof(box), file);
        fclose(file);
    }
    return !memcmp(box + 4, "ftyp", 4);
}

/* ---- Formats ---- */

static struct ratio get_ratio(IMFMediaType *type, const GUID *key, struct ratio fallback)
{
    UINT64 pair;

    if (FAILED(IMFMediaType_GetUINT64(type, key, &pair)) || !(pair >> 32) || !(uint32_t)pair)
        return fallback;
    return (struct ratio){(uint32_t)(pair >> 32), (uint32_t)pair};
}

static uint32_t get_number(IMFMediaType *type, const GUID *key, uint32_t fallback)
{
    UINT32 number;

    return SUCCEEDED(IMFMediaType_GetUINT32(type, key, &number)) ? number : fallback;
}

static enum frame_matrix matrix_of(IMFMediaType *type)
{
    switch (get_number(type, &MF_MT_YUV_MATRIX, MFVideoTransferMatrix_Unknown)) {
    case MFVideoTransferMatrix_BT601:
        return MATRIX_BT601;
    case MFVideoTransferMatrix_BT709:
        return MATRIX_BT709;
    case MF_MATRIX_BT2020_10:
    case MF_MATRIX_BT2020_12:
        return MATRIX_BT2020;
    default:
        return MATRIX_UNKNOWN;
    }
}

/* A decoder pads its frames to whole blocks, as 1080 lines to 1088, and the aperture says where the picture is. */
static struct frame_format describe_frames(struct decoder *decoder, IMFMediaType *type)
{
    const struct ratio size = get_ratio(type, &MF_MT_FRAME_SIZE, (struct ratio){0});
    struct frame_format format = {
        .width = size.numerator,
        .height = size.denominator,
        .rate = get_ratio(type, &MF_MT_FRAME_RATE, (struct ratio){25, 1}),
        .pixel_aspect = get_ratio(type, &MF_MT_PIXEL_ASPECT_RATIO, (struct ratio){1, 1}),
        .plane_count = 3,
        .chroma_shift_x = 1,
        .chroma_shift_y = 1,
        .bits = 8,
        .interleaved_chroma = true,
        .full_range = get_number(type, &MF_MT_VIDEO_NOMINAL_RANGE, 0) == MFNominalRange_0_255,
        .matrix = matrix_of(type),
    };
    MFVideoArea area;

    decoder->stride = (uint32_t)align_up(MAX(get_number(type, &MF_MT_DEFAULT_STRIDE, 0), format.width), 2);
    decoder->rows = (uint32_t)align_up(format.height, 2);
    decoder->left = decoder->top = 0;
    if (SUCCEEDED(IMFMediaType_GetBlob(type, &MF_MT_MINIMUM_DISPLAY_APERTURE, (UINT8 *)&area, sizeof(area), NULL)) &&
        area.OffsetX.value >= 0 && area.OffsetY.value >= 0 && area.Area.cx > 0 && area.Area.cy > 0 &&
        (uint32_t)area.OffsetX.value + (uint32_t)area.Area.cx <= format.width &&
        (uint32_t)area.OffsetY.value + (uint32_t)area.Area.cy <= format.height) {
        decoder->left = (uint32_t)area.OffsetX.value & ~1u;
        decoder->top = (uint32_t)area.OffsetY.value & ~1u;
        format.width = (uint32_t)area.Area.cx;
        format.height = (uint32_t)area.Area.cy;
    }
    return format;
}

/* For the first frame, and for each that comes with a new format. */
static bool read_frame_format(struct source *source)
{
    struct decoder *decoder = source->decoder;
    IMFMediaType *type;

    if (FAILED(IMFSourceReader_GetCurrentMediaType(decoder->reader, VIDEO, &type)))
        return source_fail(source, "the decoder does not say what its frames are like");

    const struct frame_format format = describe_frames(decoder, type);

    release(type);
    if (!format.width || !format.height || format.width > FRAME_MAX_SIDE || format.height > FRAME_MAX_SIDE)
        return source_fail(source, "its frames are %ux%u, and a side can have 1 to %d pixels", format.width,
                           format.height, FRAME_MAX_SIDE);
    if (!source->planes) {
        source->format = format;
        return source_allocate_planes(source);
    }
    if (format.width != source->format.width || format.height != source->format.height)
        return source_fail(source, "its frames change their size to %ux%u, which this player cannot follow",
                           format.width, format.height);
    return true;
}

/* ---- Reading ---- */

/* The stream's next sample as one buffer, which is locked. NULL at the end, and after a failure. */
static IMFMediaBuffer *read_sample(struct source *source, DWORD stream, BYTE **bytes, DWORD *size, double *seconds,
                                   bool *new_format)
{
    struct decoder *decoder = source->decoder;
    IMFMediaBuffer *buffer = NULL;
    IMFSample *sample = NULL;
    HRESULT result = S_OK;
    LONGLONG time = 0;
    DWORD flags = 0;

    /* A gap in the stream comes as a read without a sample. */
    while (SUCCEEDED(result) && !sample && !(flags & (MF_SOURCE_READERF_ENDOFSTREAM | MF_SOURCE_READERF_ERROR))) {
        result = IMFSourceReader_ReadSample(decoder->reader, stream, 0, NULL, &flags, &time, &sample);
        *new_format |= (flags & MF_SOURCE_READERF_CURRENTMEDIATYPECHANGED) != 0;
    }
    if (sample)
        result = IMFSample_ConvertToContiguousBuffer(sample, &buffer);
    release(sample);
    if (buffer)
        result = IMFMediaBuffer_Lock(buffer, bytes, NULL, size);
    if (FAILED(result) || flags & MF_SOURCE_READERF_ERROR) {
        source_fail(source, "its %s cannot be decoded after %.1f seconds (error 0x%08lx): it may be damaged",
                    stream == VIDEO ? "video" : "sound", source->frame_seconds, result);
        release(buffer);
        return NULL;
    }
    *seconds = (double)time / TICKS_PER_SECOND;
    return buffer;
}

static void release_locked(IMFMediaBuffer *buffer)
{
    if (buffer)
        IMFMediaBuffer_Unlock(buffer);
    release(buffer);
}

static void copy_rows(uint8_t *to, const uint8_t *from, size_t stride, size_t row_bytes, size_t rows)
{
    for (size_t row = 0; row < rows; row++)
        memcpy(to + row * row_bytes, from + row * stride, row_bytes);
}

static bool copy_frame(struct source *source, const uint8_t *bytes, size_t size)
{
    const struct decoder *decoder = source->decoder;
    const struct frame_format *format = &source->format;
    const uint64_t rows_in_all = (uint64_t)decoder->rows * 3 / 2;
    uint64_t stride = decoder->stride;

    /* Wine pads rows to four bytes, and does not say so. */
    if (align_up(stride, 4) * rows_in_all == size)
        stride = align_up(stride, 4);
    if (stride * rows_in_all > size)
        return source_fail(source, "the decoder gave a frame of %zu bytes, which is too few", size);
    copy_rows(source->planes, bytes + decoder->top * stride + decoder->left, (size_t)stride, format->width,
              format->height);
    copy_rows(source->planes + frame_plane_offset(format, 1),
              bytes + (decoder->rows + decoder->top / 2) * stride + decoder->left, (size_t)stride,
              2 * (size_t)frame_plane_width(format, 1), frame_plane_height(format, 1));
    return true;
}

static bool read_frame(struct source *source)
{
    struct decoder *decoder = source->decoder;
    const bool is_first = !source->planes;
    bool new_format = is_first;
    BYTE *bytes = NULL;
    DWORD size = 0;
    double seconds = 0;
    IMFMediaBuffer *buffer = read_sample(source, VIDEO, &bytes, &size, &seconds, &new_format);
    const bool copied = buffer && (!new_format || read_frame_format(source)) && copy_frame(source, bytes, size);

    release_locked(buffer);
    if (is_first)
        decoder->video_origin = seconds;
    if (copied)
        source->frame_seconds = seconds - decoder->video_origin;
    return copied;
}

/* The format was fixed when the stream was chosen, so the reader converts whatever changes. */
static bool decode_sound(struct source *source, struct sound_block *block)
{
    struct decoder *decoder = source->decoder;
    bool new_format = false;
    BYTE *bytes = NULL;
    DWORD size = 0;

    release_locked(decoder->sound_buffer);
    decoder->sound_buffer = read_sample(source, SOUND, &bytes, &size, &block->seconds, &new_format);
    block->samples = bytes;
    block->count = decoder->sound_buffer ? size / decoder->sound_format->nBlockAlign : 0;
    return decoder->sound_buffer;
}

static bool read_sound(struct source *source, struct sound_block *block)
{
    struct decoder *decoder = source->decoder;

    *block = decoder->first_block;
    decoder->first_block.count = 0;
    if (!block->count && !decode_sound(source, block))
        return false;
    block->seconds -= decoder->separate_origins ? decoder->sound_origin : decoder->video_origin;
    return true;
}

static bool seek(struct source *source, double seconds)
{
    struct decoder *decoder = source->decoder;
    PROPVARIANT position = {.vt = VT_I8}, duration = {0};

    /* Media Foundation refuses a time past the end. The caller reads on from the last second. */
    position.hVal.QuadPart = llround(seconds * TICKS_PER_SECOND);
    if (SUCCEEDED(IMFSourceReader_GetPresentationAttribute(decoder->reader, (DWORD)MF_SOURCE_READER_MEDIASOURCE,
                                                           &MF_PD_DURATION, &duration)))
        position.hVal.QuadPart = CLAMP(duration.hVal.QuadPart - (LONGLONG)TICKS_PER_SECOND, 0, position.hVal.QuadPart);
    if (FAILED(IMFSourceReader_SetCurrentPosition(decoder->reader, &GUID_NULL, &position)))
        return false;
    decoder->first_block.count = 0;
    return true;
}

static void close_decoder(struct source *source)
{
    struct decoder *decoder = source->decoder;

    release_locked(decoder->sound_buffer);
    release(decoder->reader);
    CoTaskMemFree(decoder->sound_format);
    mf.MFShutdown();
}

/* ---- Opening ---- */

static HRESULT select_stream(IMFSourceReader *reader, DWORD stream, const GUID *major_type, const GUID *subtype)
{
    IMFMediaType *type = NULL;
    HRESULT result = IMFSourceReader_SetStreamSelection(reader, stream, TRUE);

    if (SUCCEEDED(result))
        result = mf.MFCreateMediaType(&type);
    if (SUCCEEDED(result)) {
        IMFMediaType_SetGUID(type, &MF_MT_MAJOR_TYPE, major_type);
        IMFMediaType_SetGUID(type, &MF_MT_SUBTYPE, subtype);
        if (stream == SOUND)
            IMFMediaType_SetUINT32(type, &MF_MT_AUDIO_BITS_PER_SAMPLE, 16);
        result = IMFSourceReader_SetCurrentMediaType(reader, stream, NULL, type);
    }
    release(type);
    if (FAILED(result))
        IMFSourceReader_SetStreamSelection(reader, stream, FALSE);
    return result;
}

/* A clip whose sound cannot be decoded is still played. */
static void select_sound(struct source *source)
{
    struct decoder *decoder = source->decoder;
    HRESULT result = select_stream(decoder->reader, SOUND, &MFMediaType_Audio, &MFAudioFormat_PCM);
    IMFMediaType *type = NULL;
    UINT32 size;

    if (result == MF_E_INVALIDSTREAMNUMBER)
        return;
    if (SUCCEEDED(result))
        result = IMFSourceReader_GetCurrentMediaType(decoder->reader, SOUND, &type);
    if (SUCCEEDED(result))
        result = mf.MFCreateWaveFormatExFromMFMediaType(type, &decoder->sound_format, &size, 0);
    release(type);
    if (SUCCEEDED(result) && decoder->sound_format->nBlockAlign && decoder->sound_format->nSamplesPerSec) {
        source->sound_format = decoder->sound_format;
        decode_sound(source, &decoder->first_block);
        decoder->sound_origin = decoder->first_block.seconds;
        return;
    }
    IMFSourceReader_SetStreamSelection(decoder->reader, SOUND, FALSE);
    fprintf(stderr, "flip9-play: playing without sound, which cannot be decoded (error 0x%08lx); %s\n", result,
            advice());
}

static HRESULT create_reader(const wchar_t *path, IMFSourceReader **reader)
{
    wchar_t *full_path = _wfullpath(NULL, path, 0);
    IMFAttributes *attributes = NULL;
    HRESULT result = full_path ? mf.MFCreateAttributes(&attributes, 1) : E_OUTOFMEMORY;

    if (SUCCEEDED(result)) {
        IMFAttributes_SetUINT32(attributes, &MF_SOURCE_READER_ENABLE_ADVANCED_VIDEO_PROCESSING, TRUE);
        result = mf.MFCreateSourceReaderFromURL(full_path, attributes, reader);
    }
    release(attributes);
    free(full_path);
    return result;
}

bool source_open_media(struct source *source, const wchar_t *path, bool with_sound)
{
    static const struct source_methods methods = {read_frame, read_sound, seek, close_decoder};
    struct decoder *decoder = source->decoder = calloc(1, sizeof(*decoder));

    if (!decoder)
        return source_fail(source, "there is not enough memory");
    if (!start_media_foundation())
        return source_fail(source, "it is not Y4M, and this system lacks Media Foundation, which opens other files");
    source->methods = &methods;
    source->has_timestamps = true;
    decoder->separate_origins = lacks_edit_lists(path);

    HRESULT result = create_reader(path, &decoder->reader);

    if (FAILED(result))
        return source_fail(source, "it is not Y4M, and Media Foundation cannot open it (error 0x%08lx): %s; %s", result,
                           "it is damaged, or of an unknown kind", advice());
    IMFSourceReader_SetStreamSelection(decoder->reader, (DWORD)MF_SOURCE_READER_ALL_STREAMS, FALSE);
    result = select_stream(decoder->reader, VIDEO, &MFMediaType_Video, &MFVideoFormat_NV12);
    if (result == MF_E_INVALIDSTREAMNUMBER)
        return source_fail(source, "it has no video");
    if (FAILED(result))
        return source_fail(source, "its video cannot be decoded (error 0x%08lx); %s", result, advice());
    if (with_sound)
        select_sound(source);
    return true;
}
