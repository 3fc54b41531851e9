// An eighth of the unit ball, between three planes of symmetry.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1, 0, Pi / 2, Pi / 2};
Physical Surface("far") = {1};
Physical Surface("floor") = {2, 3, 4};
Physical Volume("air") = {1};
Mesh.MeshSizeMin = 0.3;
Mesh.MeshSizeMax = 0.3;
Mesh.ElementOrder = 2;
