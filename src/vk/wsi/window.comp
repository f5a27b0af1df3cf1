#version 450
#extension GL_GOOGLE_include_directive : require
#include "window.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 2) writeonly uniform image2D window;

void main()
{
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);

    if (all(lessThan(pixel, imageSize(window))))
        imageStore(window, pixel, window_color(pixel));
}
