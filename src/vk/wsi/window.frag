#version 450
#extension GL_GOOGLE_include_directive : require
#include "window.glsl"

layout(location = 0) out vec4 color;

void main()
{
    color = window_color(ivec2(gl_FragCoord.xy));
}
