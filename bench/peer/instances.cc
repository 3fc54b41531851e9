// Instances of the MatrixFree templates at this machine's vector width, which Debian's library lacks.
#define FE_EVAL_FACTORY_DEGREE_MAX 4
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>

namespace dealii {
using V = VectorizedArray<double>;
template class MatrixFree<DIM, double, V>;
template void MatrixFree<DIM, double, V>::internal_reinit<double, DIM>(
    const std::shared_ptr<hp::MappingCollection<DIM>> &, const std::vector<const DoFHandler<DIM, DIM> *> &,
    const std::vector<const AffineConstraints<double> *> &, const std::vector<IndexSet> &,
    const std::vector<hp::QCollection<DIM>> &, const AdditionalData &);
template struct internal::MatrixFreeFunctions::MappingInfo<DIM, double, V>;
template struct internal::MatrixFreeFunctions::MappingInfoStorage<DIM, DIM, V>;
template struct internal::MatrixFreeFunctions::MappingInfoStorage<DIM - 1, DIM, V>;
template struct internal::MatrixFreeFunctions::ShapeInfo<V>;
template struct internal::FEEvaluationFactory<DIM, V>;
template struct internal::FEFaceEvaluationFactory<DIM, V>;
template struct internal::FEEvaluationHangingNodesFactory<DIM, double, V>;
} // namespace dealii
