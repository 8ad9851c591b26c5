"""Vector instructions on the rows of float64 matrices.

A row's width must be a multiple of `LANES` (see `padded`), and matrices must be C-contiguous.
LLVM lowers the vectors to what the processor has. Nothing is reordered or fused unasked.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 4
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX, _FLOAT = types.intp, types.float64


def padded(length: int) -> int:
    """The least row width that holds `length` numbers."""
    return -(-length // LANES) * LANES


def _row(context: Any, builder: Any, kind: Any, matrix: Any, row: Any) -> tuple[Any, Any]:
    """A pointer to the row as vectors, and their number."""
    array = context.make_array(kind)(context, builder, matrix)
    width = builder.extract_value(array.shape, 1)
    start = builder.gep(array.data, [builder.mul(row, width)])
    return builder.bitcast(start, _VECTOR.as_pointer()), builder.udiv(width, width.type(LANES))


def _load(builder: Any, row: Any, index: Any) -> Any:
    return builder.load(builder.gep(row, [index]), align=8)


def _spread(builder: Any, scalar: Any) -> Any:
    vector = _VECTOR(ir.Undefined)
    for lane in range(LANES):
        vector = builder.insert_element(vector, scalar, ir.IntType(32)(lane))
    return vector


def _absolute(builder: Any, vector: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR])
    fabs = cgutils.get_or_insert_function(builder.module, signature, f"llvm.fabs.v{LANES}f64")
    return builder.call(fabs, [vector])


def _each_vector(builder: Any, count: Any, body: Callable[[Any], None]) -> None:
    """Emit `body` for every vector of a row, with no loop for rows of up to two."""
    body(count.type(0))
    with builder.if_then(builder.icmp_unsigned(">", count, count.type(1))):
        body(count.type(1))
        with cgutils.for_range(builder, count, start=count.type(2)) as loop:
            body(loop.index)


def _sum_of_products(term: Callable[[Any, Any], Any]) -> Any:
    def typed(typing: Any, a: Any, i: Any, b: Any, j: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            left, count = _row(context, builder, a, args[0], args[1])
            right, _ = _row(context, builder, b, args[2], args[3])
            total = cgutils.alloca_once_value(builder, _VECTOR([-0.0] * LANES))

            def add(index: Any) -> None:
                product = builder.fmul(_load(builder, left, index), _load(builder, right, index))
                builder.store(builder.fadd(builder.load(total), term(builder, product)), total)

            _each_vector(builder, count, add)
            vector = builder.load(total)
            lanes = [builder.extract_element(vector, ir.IntType(32)(k)) for k in range(LANES)]
            return builder.fadd(builder.fadd(lanes[0], lanes[2]), builder.fadd(lanes[1], lanes[3]))

        return _FLOAT(a, _INDEX, b, _INDEX), generate

    return intrinsic(typed)


# dot(a, i, b, j) is a[i] · b[j]; dot_abs is |a[i]| · |b[j]|.
dot = _sum_of_products(lambda builder, product: product)
dot_abs = _sum_of_products(_absolute)


def _mix(typing: Any, out: Any, k: Any, p: Any, a: Any, i: Any, q: Any, b: Any, j: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        target, count = _row(context, builder, out, args[0], args[1])
        left, _ = _row(context, builder, a, args[3], args[4])
        right, _ = _row(context, builder, b, args[6], args[7])
        left_share, right_share = _spread(builder, args[2]), _spread(builder, args[5])

        def store(index: Any) -> None:
            mixed = builder.fadd(
                builder.fmul(left_share, _load(builder, left, index)),
                builder.fmul(right_share, _load(builder, right, index)),
            )
            builder.store(mixed, builder.gep(target, [index]), align=8)

        _each_vector(builder, count, store)
        return context.get_dummy_value()

    return types.void(out, _INDEX, _FLOAT, a, _INDEX, _FLOAT, b, _INDEX), generate


def _product_error(typing: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fma(args[0], args[1], builder.fneg(builder.fmul(args[0], args[1])))

    return _FLOAT(_FLOAT, _FLOAT), generate


# mix(out, k, p, a, i, q, b, j) sets out[k] = p a[i] + q b[j].
mix: Any = intrinsic(_mix)
# product_error(a, b) is exactly what rounding takes from a * b.
product_error: Any = intrinsic(_product_error)
