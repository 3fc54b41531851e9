// A quarter of the unit disk in a few uneven cells, between two lines of symmetry.
Point(1) = {0, 0, 0, 0.7};
Point(2) = {1, 0, 0, 0.4};
Point(3) = {0, 1, 0, 0.9};
Line(1) = {1, 2};
Circle(2) = {2, 1, 3};
Line(3) = {3, 1};
Curve Loop(1) = {1:3};
Plane Surface(1) = {1};
Physical Curve("far") = {2};
Physical Curve("floor") = {1, 3};
Physical Surface("air") = {1};
Mesh.MinimumCirclePoints = 4;
Mesh.ElementOrder = 3;
