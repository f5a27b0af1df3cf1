#include "dxva2/compositor.h"

#include "dxva2/borrowed_device.h"
#include "dxva2/color_matrix.h"

#define set_constants(device, constants) \
    IDirect3DDevice9_SetPixelShaderConstantF(device, 0, (const float *)(constants), sizeof(*(constants)) / 16)

enum {
    ALPHA = 3,
};

static const struct texture_rect whole_texture = {0, 0, 1, 1};

static HRESULT use_shader(IDirect3DDevice9 *device, IDirect3DPixelShader9 **shader, const DWORD *code)
{
    const HRESULT result = *shader ? S_OK : IDirect3DDevice9_CreatePixelShader(device, code, shader);

    return FAILED(result) ? result : IDirect3DDevice9_SetPixelShader(device, *shader);
}

static void bind_plane(IDirect3DDevice9 *device, DWORD sampler, const struct picture *picture, size_t plane)
{
    IDirect3DTexture9 *texture = picture->layout->plane_formats[plane] ? picture->planes[plane].texture : NULL;

    IDirect3DDevice9_SetTexture(device, sampler, (IDirect3DBaseTexture9 *)texture);
}

/* ---- Deinterlacing. The rows of chroma alternate between the fields as those of luma do, so planes are alike. ---- */

static HRESULT deinterlace_plane(IDirect3DDevice9 *device, const struct kept_texture *result, enum field field,
                                 bool adaptive)
{
    const float rows = (float)result->height, least_motion = adaptive ? 0.0f : 1.0f;
    const struct deinterlace_constants constants = {
        .row_step = {0, 1 / rows},
        .first_row = {0, 0.5f / rows},
        .last_row = {0, 1 - 0.5f / rows},
        .parity_scale = {0, rows / 2},
        .parity_offset = {0, field == FIELD_ODD ? 0.5f : 0},
        .half = {0.5f, 0.5f, 0.5f, 0.5f},
        .least_motion = {least_motion, least_motion, least_motion, least_motion},
    };

    IDirect3DDevice9_SetRenderTarget(device, 0, result->surface);
    set_constants(device, &constants);
    return device_draw_rectangle(device, &(RECT){0, 0, (LONG)result->width, (LONG)result->height}, whole_texture);
}

static HRESULT deinterlace(struct compositor *compositor, IDirect3DDevice9 *device, const struct composition *work)
{
    const struct picture *frame = &compositor->frame;
    HRESULT result = use_shader(device, &compositor->deinterlace_shader, deinterlace_shader);

    if (SUCCEEDED(result) && work->previous_frame)
        result = picture_load(&compositor->previous_frame, device, work->previous_frame);

    const bool adaptive = work->previous_frame && compositor->previous_frame.layout == frame->layout;

    compositor->deinterlaced.layout = frame->layout;
    for (size_t i = 0; i < MAX_PLANES && frame->layout->plane_formats[i] && SUCCEEDED(result); i++) {
        struct kept_texture *plane = &compositor->deinterlaced.planes[i];

        bind_plane(device, 0, frame, i);
        bind_plane(device, 1, adaptive ? &compositor->previous_frame : frame, i);
        result = kept_texture_prepare(plane, device, frame->planes[i].width, frame->planes[i].height,
                                      D3DFMT_A16B16G16R16, D3DUSAGE_RENDERTARGET);
        if (SUCCEEDED(result))
            result = deinterlace_plane(device, plane, work->field, adaptive);
    }
    return result;
}

/* ---- Layers ---- */

static void describe_colors(struct compose_constants *constants, const struct picture *picture,
                            const DXVA2_VideoSample *sample, const struct composition *work)
{
    const struct picture_layout *layout = picture->layout;
    const struct color_coding coding = {sample->SampleFormat, layout->is_ycbcr, layout->bits,
                                        picture->planes[0].height};
    const bool is_frame = sample == work->frame;
    const struct color_matrix matrix =
        color_matrix_for(&coding, is_frame ? &work->procamp : NULL, work->parameters->DestFormat);
    /* P010's largest code is 0xffc0, which a sampler reads as a little less than 1. */
    const float scale = layout->bits == 10 ? (float)UINT16_MAX / 0xffc0 : 1;
    const float alpha = CLAMP(float_from_fixed(sample->PlanarAlpha), 0.0f, 1.0f);

    for (size_t row = 0; row < 3; row++) {
        for (size_t i = 0; i < 3; i++) {
            const struct component component = layout->components[i];

            constants->from_plane[component.plane][row][component.channel] = matrix.rows[row][i] * scale;
        }
        constants->offset[row] = matrix.rows[row][3];
    }
    /* The pixels of the main stream are opaque, whatever their format. */
    if (layout->has_alpha && !is_frame)
        constants->from_plane[0][ALPHA][ALPHA] = alpha;
    else
        constants->offset[ALPHA] = alpha;
}

/* Along x for an `axis` of 0, and along y for 1. A cosited chroma sample lies on the first luma sample that it covers,
 * and any other in the middle between the two. */
static void describe_axis(struct compose_constants *constants, const struct picture *picture,
                          const DXVA2_VideoSample *sample, size_t axis)
{
    const UINT stated = sample->SampleFormat.VideoChromaSubsampling & DXVA2_VideoChromaSubsampling_Cosited;
    const UINT siting = stated ? stated : DXVA2_VideoChromaSubsampling_MPEG2;
    const bool cosited = siting & (axis ? DXVA2_VideoChromaSubsampling_Vertically_Cosited
                                        : DXVA2_VideoChromaSubsampling_Horizontally_Cosited);
    const uint32_t step = axis ? picture->layout->rows_per_chroma : 2;
    const uint32_t size = axis ? picture->planes[0].height : picture->planes[0].width;
    const uint32_t start = (uint32_t)(axis ? sample->SrcRect.top : sample->SrcRect.left);
    const uint32_t end = (uint32_t)(axis ? sample->SrcRect.bottom : sample->SrcRect.right);
    const uint32_t chroma_start = start / step, chroma_end = divide_up(end, step);
    const float chroma_size = (float)divide_up(size, step);

    constants->luma_low[axis] = ((float)start + 0.5f) / (float)size;
    constants->luma_high[axis] = ((float)end - 0.5f) / (float)size;
    constants->chroma_scale[axis] = (float)size / (float)step / chroma_size;
    constants->chroma_offset[axis] = cosited && step == 2 ? 0.25f / chroma_size : 0;
    constants->chroma_low[axis] = ((float)chroma_start + 0.5f) / chroma_size;
    constants->chroma_high[axis] = ((float)chroma_end - 0.5f) / chroma_size;
}

static struct texture_rect source_rect_of(const struct picture *picture, const DXVA2_VideoSample *sample)
{
    const float width = (float)picture->planes[0].width, height = (float)picture->planes[0].height;
    const RECT *rect = &sample->SrcRect;
    float shift = 0;

    /* The rows of a lone field lie a quarter of their distance above or below where those of a frame would. */
    if (sample->SampleFormat.SampleFormat == DXVA2_SampleFieldSingleEven)
        shift = 0.25f;
    else if (sample->SampleFormat.SampleFormat == DXVA2_SampleFieldSingleOdd)
        shift = -0.25f;
    return (struct texture_rect){(float)rect->left / width, ((float)rect->top + shift) / height,
                                 (float)rect->right / width, ((float)rect->bottom + shift) / height};
}

static HRESULT draw_layer(IDirect3DDevice9 *device, const struct picture *picture, const DXVA2_VideoSample *sample,
                          const struct composition *work)
{
    struct compose_constants constants = {0};

    if (IsRectEmpty(&sample->SrcRect) || IsRectEmpty(&sample->DstRect))
        return S_OK;
    describe_colors(&constants, picture, sample, work);
    describe_axis(&constants, picture, sample, 0);
    describe_axis(&constants, picture, sample, 1);
    set_constants(device, &constants);
    for (DWORD i = 0; i < MAX_PLANES; i++)
        bind_plane(device, i, picture, i);
    return device_draw_rectangle(device, &sample->DstRect, source_rect_of(picture, sample));
}

/* It is drawn and not cleared, since a D3DCOLOR has fewer bits than a deep target. */
static HRESULT draw_background(IDirect3DDevice9 *device, const struct picture *frame, const struct composition *work)
{
    struct compose_constants constants = {.offset[ALPHA] = work->target_alpha};

    color_of_background(work->parameters, frame->planes[0].height, constants.offset);
    set_constants(device, &constants);
    return device_draw_rectangle(device, &work->parameters->TargetRect, whole_texture);
}

static HRESULT draw_layers(struct compositor *compositor, IDirect3DDevice9 *device, IDirect3DSurface9 *target,
                           const struct composition *work)
{
    const struct picture *frame = work->field == FIELD_NONE ? &compositor->frame : &compositor->deinterlaced;
    HRESULT result = use_shader(device, &compositor->compose_shader, compose_shader);

    if (SUCCEEDED(result))
        result = IDirect3DDevice9_SetRenderTarget(device, 0, target);
    IDirect3DDevice9_SetScissorRect(device, &work->parameters->TargetRect);
    if (SUCCEEDED(result))
        result = draw_background(device, frame, work);

    /* The target keeps the alpha that the background gave it. */
    IDirect3DDevice9_SetRenderState(device, D3DRS_ALPHABLENDENABLE, TRUE);
    IDirect3DDevice9_SetRenderState(device, D3DRS_COLORWRITEENABLE, 0xf & ~D3DCOLORWRITEENABLE_ALPHA);
    if (SUCCEEDED(result))
        result = draw_layer(device, frame, work->frame, work);
    for (UINT i = 0; i < work->substream_count && SUCCEEDED(result); i++)
        result = draw_layer(device, &compositor->substreams[i], &work->substreams[i], work);
    return result;
}

/* DXVA2's own targets are plain surfaces. */
static HRESULT draw_through_canvas(struct compositor *compositor, const struct borrowed_device *borrowed,
                                   const struct composition *work)
{
    const RECT *rect = &work->parameters->TargetRect;
    struct kept_texture *canvas = &compositor->canvas;
    HRESULT result = kept_texture_prepare(canvas, borrowed->device, work->target_desc.Width, work->target_desc.Height,
                                          work->target_desc.Format, D3DUSAGE_RENDERTARGET);

    if (SUCCEEDED(result))
        result = draw_layers(compositor, borrowed->device, canvas->surface, work);
    if (FAILED(result))
        return result;
    if (borrowed->extension)
        return IFlip9Device_StretchRect(borrowed->extension, canvas->surface, rect, work->target, rect, D3DTEXF_POINT);
    return IDirect3DDevice9_StretchRect(borrowed->device, canvas->surface, rect, work->target, rect, D3DTEXF_POINT);
}

static HRESULT compose(struct compositor *compositor, const struct borrowed_device *borrowed,
                       const struct composition *work)
{
    IDirect3DDevice9 *device = borrowed->device;
    HRESULT result = picture_load(&compositor->frame, device, work->frame->SrcSurface);

    for (UINT i = 0; i < work->substream_count && SUCCEEDED(result); i++)
        result = picture_load(&compositor->substreams[i], device, work->substreams[i].SrcSurface);
    if (SUCCEEDED(result) && work->field != FIELD_NONE)
        result = deinterlace(compositor, device, work);
    if (FAILED(result))
        return result;
    if (work->target_desc.Usage & D3DUSAGE_RENDERTARGET)
        return draw_layers(compositor, device, work->target, work);
    return draw_through_canvas(compositor, borrowed, work);
}

HRESULT compositor_run(struct compositor *compositor, IDirect3DDevice9 *device, const struct composition *composition)
{
    struct borrowed_device borrowed;
    HRESULT result = device_borrow(&borrowed, device);

    if (SUCCEEDED(result))
        result = compose(compositor, &borrowed, composition);
    device_give_back(&borrowed);
    return result;
}

void compositor_release(struct compositor *compositor)
{
    com_release(compositor->compose_shader);
    com_release(compositor->deinterlace_shader);
    picture_release(&compositor->frame);
    picture_release(&compositor->previous_frame);
    picture_release(&compositor->deinterlaced);
    for (size_t i = 0; i < MAX_SUBSTREAMS; i++)
        picture_release(&compositor->substreams[i]);
    kept_texture_release(&compositor->canvas);
}
