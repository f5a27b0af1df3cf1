// Water: waves in the vertices, two scrolling normal maps, and a reflection and a refraction mixed by the angle.
vs_1_1
def c94, 6.283185, -3.141593, 0.5, 1
def c95, -0.166667, 0.008333, -0.000198, 0
dcl_position v0
dcl_normal v1
dcl_texcoord v3
mul r0, c8, v0.x
mad r0, c9, v0.z, r0
mad r0, c10, c11.x, r0
frc r1.xy, r0
mov r2.xy, r0.zwzw
frc r3.xy, r2
mov r1.zw, r3.xyxy
mad r0, r1, c94.x, c94.y
mul r1, r0, r0
mad r2, r1, c95.z, c95.y
mad r2, r2, r1, c95.x
mad r2, r2, r1, c94.w
mul r2, r2, r0
dp4 r2.x, r2, c12
mad r4.xyz, v1, r2.x, v0
mov r4.w, c94.w
m4x4 r5, r4, c0
mov oPos, r5
rcp r5.w, r5.w
mul r5.xy, r5, r5.w
mad oT2.xy, r5, c13, c13.zwzw
mad oT0.xy, v3, c14, c14.zwzw
mad oT1.xy, v3, c15, c15.zwzw
add r6.xyz, c16, -r4
dp3 r6.w, r6, r6
rsq r6.w, r6.w
mul oT3.xyz, r6, r6.w
mad oFog, -r5.z, c17.x, c17.y
// pixel shader
ps_1_4
texld r0, t0
texld r1, t1
texcrd r2.xy, t2_dw.xyw
texcrd r3.xyz, t3
add_d2 r0.xyz, r0_bx2, r1_bx2
mad r1.xy, r0, c0, r2
mad r2.xy, r0, c1, r2
mov r1.z, c0.z
mov r2.z, c0.z
dp3_sat r4.xyz, r0, r3
phase
texld r2, r2
texld r3, r1
mul r4.xyz, 1-r4, 1-r4
mul r4.xyz, r4, r4
mad r4.xyz, r4, c2.x, c2.y
mul r2.xyz, r2, c3
lrp r0.xyz, r4, r3, r2
+mov r0.w, c3.w
