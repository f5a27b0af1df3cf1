// Leaves that sway, lit in the vertices by a loop over lights, and cut out by their alpha.
vs_3_0
def c255, 0, 1, 0.5, 2
dcl_position v0
dcl_normal v1
dcl_texcoord v3
dcl_color v4
dcl_position o0
dcl_texcoord o1.xy
dcl_color o2
dp3 r0.x, v0, c8
add r0, r0.x, c9
frc r0, r0
mad r0, r0, c255.w, -c255.y
mul r0, r0_abs, r0_abs
dp4 r0.x, r0, c10
mul r0.x, r0.x, v4.w
mad r1.xyz, c12, r0.x, v0
mov r1.w, c255.y
m4x4 o0, r1, c0
mov r2.xyz, c13
loop aL, i0
add r3.xyz, c32[aL], -r1
dp3 r3.w, r3, r3
rsq r4.x, r3.w
mul r3.xyz, r3, r4.x
dp3 r4.x, v1, r3
max r4.x, r4.x, c255.x
mad r3.w, r3.w, c33[aL].w, c255.y
rcp r3.w, r3.w
mul r4.x, r4.x, r3.w
mad r2.xyz, c33[aL], r4.x, r2
endloop
mul o2.xyz, r2, v4
mov o2.w, c13.w
mov o1.xy, v3
// pixel shader
ps_3_0
dcl_texcoord v0.xy
dcl_color v1
dcl_2d s0
dcl_2d s1
texld r0, v0, s0
add r1, r0.w, -c0.x
texkill r1
if b0
mul r1.xy, v0, c0.y
texld r1, r1, s1
add r1.xyz, r1, r1
mul r0.xyz, r0, r1
endif
mul oC0, r0, v1
