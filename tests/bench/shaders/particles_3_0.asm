// Turning sprites that fade where they meet the scene, whose depth is in a texture.
vs_3_0
def c255, 0.159155, 0.5, 6.283185, -3.141593
dcl_position v0
dcl_tangent v2
dcl_texcoord v3
dcl_color v4
dcl_position o0
dcl_texcoord o1.xy
dcl_texcoord1 o2
dcl_color o3
mad r0.x, v2.x, c8.x, v2.y
mad r0.x, r0.x, c255.x, c255.y
frc r0.x, r0.x
mad r0.x, r0.x, c255.z, c255.w
sincos r1.xy, r0.x
add r0.xy, v3, -c255.y
mul r0.xy, r0, c8.y
mul r2, r0.xyxy, r1.xyyx
add r0.x, r2.x, -r2.y
add r0.y, r2.z, r2.w
mad r3.xyz, c16, r0.x, v0
mad r3.xyz, c17, r0.y, r3
mov r3.w, v0.w
m4x4 r4, r3, c0
mov o0, r4
mul r5.xy, r4, c13
mad o2.xy, r4.w, c13.zwzw, r5
mov o2.zw, r4
mad o1.xy, v3, c15, c15.zwzw
mul o3, v4, c12
// pixel shader
ps_3_0
dcl_texcoord v0.xy
dcl_texcoord1 v1
dcl_color v2
dcl_2d s0
dcl_2d s5
texldp r0, v1, s5
mad r0.x, r0.x, c0.x, c0.y
rcp r0.x, r0.x
add r0.x, r0.x, -v1.w
mul_sat r0.x, r0.x, c0.z
texld r1, v0, s0
mul r1, r1, v2
mul r1.w, r1.w, r0.x
mul oC0.xyz, r1, r1.w
mov oC0.w, r1.w
