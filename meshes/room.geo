// A room of 3.6 × 3 × 2.4 m in hexahedra of 0.6 m. The desk is a thin plate: a wall inside the mesh.
size = 0.6;
xs[] = {0, 1.2, 2.4, 3.6};
ys[] = {0, 0.6, 1.2, 3};
zs[] = {0, 0.6, 2.4};
SetFactory("OpenCASCADE");
For i In {0:2}
  For j In {0:2}
    For k In {0:1}
      Box(newv) = {xs[i], ys[j], zs[k], xs[i + 1] - xs[i], ys[j + 1] - ys[j], zs[k + 1] - zs[k]};
    EndFor
  EndFor
EndFor
Coherence;

curves[] = Curve{:};
For k In {0:#curves[] - 1}
  box[] = BoundingBox Curve{curves[k]};
  Transfinite Curve{curves[k]} = Round((box[3] + box[4] + box[5] - box[0] - box[1] - box[2]) / size) + 1;
EndFor
Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};

e = 1e-3;
Physical Surface("floor") = Surface In BoundingBox{-e, -e, -e, 4, 4, e};
Physical Surface("ceiling") = Surface In BoundingBox{-e, -e, 2.4 - e, 4, 4, 3};
Physical Surface("desk") = Surface In BoundingBox{1.2 - e, 0.6 - e, 0.6 - e, 2.4 + e, 1.2 + e, 0.6 + e};
Physical Surface("panels") = Surface In BoundingBox{-e, -e, -e, e, 4, 3};
Physical Surface("panels") += Surface In BoundingBox{-e, 3 - e, -e, 4, 4, 3};
Physical Surface("walls") = Surface In BoundingBox{3.6 - e, -e, -e, 4, 4, 3};
Physical Surface("walls") += Surface In BoundingBox{-e, -e, -e, 4, e, 3};
Physical Volume("air") = Volume{:};
