#include "dxva2/borrowed_device.h"

#include "dxva2/shaders.h"

/* Every state that bears on a pretransformed rectangle with a ps_2_0 shader and no depth buffer. */
static const DWORD render_states[][2] = {
    {D3DRS_ZENABLE, D3DZB_FALSE},
    {D3DRS_STENCILENABLE, FALSE},
    {D3DRS_FILLMODE, D3DFILL_SOLID},
    {D3DRS_CULLMODE, D3DCULL_NONE},
    {D3DRS_CLIPPLANEENABLE, 0},
    {D3DRS_SCISSORTESTENABLE, TRUE},
    {D3DRS_WRAP0, 0},
    {D3DRS_FOGENABLE, FALSE},
    {D3DRS_ALPHATESTENABLE, FALSE},
    {D3DRS_ALPHABLENDENABLE, FALSE},
    {D3DRS_SEPARATEALPHABLENDENABLE, FALSE},
    {D3DRS_SRCBLEND, D3DBLEND_SRCALPHA},
    {D3DRS_DESTBLEND, D3DBLEND_INVSRCALPHA},
    {D3DRS_BLENDOP, D3DBLENDOP_ADD},
    {D3DRS_COLORWRITEENABLE, 0xf},
    {D3DRS_MULTISAMPLEMASK, UINT32_MAX},
    {D3DRS_SRGBWRITEENABLE, FALSE},
};

static const DWORD sampler_states[][2] = {
    {D3DSAMP_ADDRESSU, D3DTADDRESS_CLAMP}, {D3DSAMP_ADDRESSV, D3DTADDRESS_CLAMP}, {D3DSAMP_MAGFILTER, D3DTEXF_LINEAR},
    {D3DSAMP_MINFILTER, D3DTEXF_LINEAR},   {D3DSAMP_MIPFILTER, D3DTEXF_NONE},     {D3DSAMP_SRGBTEXTURE, FALSE},
};

static void set_plain_state(IDirect3DDevice9 *device)
{
    for (size_t i = 0; i < ARRAY_COUNT(render_states); i++)
        IDirect3DDevice9_SetRenderState(device, render_states[i][0], render_states[i][1]);
    for (DWORD sampler = 0; sampler < MAX_PLANES; sampler++) {
        IDirect3DDevice9_SetTexture(device, sampler, NULL);
        for (size_t i = 0; i < ARRAY_COUNT(sampler_states); i++)
            IDirect3DDevice9_SetSamplerState(device, sampler, sampler_states[i][0], sampler_states[i][1]);
    }
    IDirect3DDevice9_SetTextureStageState(device, 0, D3DTSS_TEXCOORDINDEX, 0);
    IDirect3DDevice9_SetTextureStageState(device, 0, D3DTSS_TEXTURETRANSFORMFLAGS, D3DTTFF_DISABLE);
    IDirect3DDevice9_SetStreamSourceFreq(device, 0, 1);
    IDirect3DDevice9_SetVertexShader(device, NULL);
    IDirect3DDevice9_SetFVF(device, D3DFVF_XYZRHW | D3DFVF_TEX1);
}

HRESULT device_borrow(struct borrowed_device *borrowed, IDirect3DDevice9 *device)
{
    *borrowed = (struct borrowed_device){.device = device};
    if (SUCCEEDED(IDirect3DDevice9_QueryInterface(device, &IID_IFlip9Device, (void **)&borrowed->extension)))
        IFlip9Device_Lock(borrowed->extension);

    const HRESULT result = IDirect3DDevice9_CreateStateBlock(device, D3DSBT_ALL, &borrowed->state);

    if (FAILED(result))
        return result;
    for (DWORD i = 0; i < ARRAY_COUNT(borrowed->targets); i++) {
        if (SUCCEEDED(IDirect3DDevice9_GetRenderTarget(device, i, &borrowed->targets[i])) && i)
            IDirect3DDevice9_SetRenderTarget(device, i, NULL);
    }
    IDirect3DDevice9_GetDepthStencilSurface(device, &borrowed->depth_stencil);
    IDirect3DDevice9_SetDepthStencilSurface(device, NULL);
    set_plain_state(device);
    return S_OK;
}

void device_give_back(struct borrowed_device *borrowed)
{
    if (borrowed->state) {
        for (DWORD i = 0; i < ARRAY_COUNT(borrowed->targets); i++) {
            if (borrowed->targets[i])
                IDirect3DDevice9_SetRenderTarget(borrowed->device, i, borrowed->targets[i]);
            com_release(borrowed->targets[i]);
        }
        IDirect3DDevice9_SetDepthStencilSurface(borrowed->device, borrowed->depth_stencil);
        com_release(borrowed->depth_stencil);
        /* This comes last, because a new render target resets the viewport and the scissor rectangle. */
        IDirect3DStateBlock9_Apply(borrowed->state);
        com_release(borrowed->state);
    }
    if (borrowed->extension)
        IFlip9Device_Unlock(borrowed->extension);
    com_release(borrowed->extension);
}

/* flip9 draws outside BeginScene and EndScene too, so it does not matter whether the program is in a scene. */
HRESULT device_draw_rectangle(IDirect3DDevice9 *device, const RECT *target, struct texture_rect source)
{
    /* Direct3D 9 has the centres of pixels at whole coordinates. */
    const float left = (float)target->left - 0.5f, right = (float)target->right - 0.5f;
    const float top = (float)target->top - 0.5f, bottom = (float)target->bottom - 0.5f;
    const float vertices[4][6] = {
        {left, top, 0, 1, source.left, source.top},
        {right, top, 0, 1, source.right, source.top},
        {left, bottom, 0, 1, source.left, source.bottom},
        {right, bottom, 0, 1, source.right, source.bottom},
    };

    return IDirect3DDevice9_DrawPrimitiveUP(device, D3DPT_TRIANGLESTRIP, 2, vertices, sizeof(vertices[0]));
}
