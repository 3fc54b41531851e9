// A pipe of radius 1 and height 2, whose flat facets only approximate the wall.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 2, 1};
Mesh.MeshSizeMax = 0.6;
Physical Volume("air") = {1};
Physical Surface("top") = {2};
