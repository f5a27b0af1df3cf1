#version 450
#extension GL_GOOGLE_include_directive : require
#include "blit.glsl"

layout(location = 0) out vec2 place;

// One triangle that covers the viewport.
void main()
{
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0;

    place = blit.corner + corner * blit.size;
    gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0);
}
