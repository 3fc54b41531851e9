// The unit cube, periodic in x but for a window of two triangles, whose corners all lie on the linked faces around it.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Rectangle(7) = {0.4, 0.4, 0, 0.2, 0.2};
Rotate{{0, 1, 0}, {0, 0, 0}, -Pi / 2} { Surface{7}; }
Translate{1, 0, 0} { Duplicata{ Surface{7}; } }
BooleanFragments{ Volume{1}; Delete; }{ Surface{7, 8}; Delete; }
e = 1e-3;
low() = Surface In BoundingBox{-e, -e, -e, e, 1 + e, 1 + e};
high() = Surface In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, 1 + e};
low() -= {7}; high() -= {8};
Periodic Surface{high(0)} = {low(0)} Translate{1, 0, 0};
Transfinite Curve{:} = 2; Transfinite Surface{7, 8};
Physical Surface("window") = {7, 8};
Physical Volume("air") = {1};
