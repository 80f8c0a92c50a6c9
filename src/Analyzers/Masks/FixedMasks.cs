using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Masks;

/// <summary>Evaluates masks that are fixed though not constant: read-only fields, and properties that only name a mask.</summary>
internal sealed class FixedMasks(SourceBodies sources)
{
    private const int MaxDepth = 16;

    // Keyed by depth too, so that members which refer to each other cost little, whichever is asked about first.
    private readonly ConcurrentDictionary<(ISymbol, int), long?> _members = new();

    public long? Of(ISymbol member, CancellationToken cancel) => Of(member, 0, cancel);

    public long? Of(IOperation mask, CancellationToken cancel) => Evaluate(mask, 0, cancel);

    /// <summary>For a member that is known not to be overridden.</summary>
    public long? OfExactly(ISymbol member, CancellationToken cancel) => OfExactly(member, 0, cancel);

    private long? Of(ISymbol member, int depth, CancellationToken cancel) =>
        member.IsOverridable() ? null : OfExactly(member, depth, cancel);

    private long? OfExactly(ISymbol member, int depth, CancellationToken cancel)
    {
        if (member is not (IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null }))
            return null;
        return _members.GetOrAdd((member.OriginalDefinition, depth), _ =>
        {
            IEnumerable<long?> masks = sources.ValuesOf(member, cancel).Select(value => Evaluate(value, depth + 1, cancel));
            return masks.Distinct().ToArray() is [var only] ? only : null;
        });
    }

    private long? Evaluate(IOperation? operation, int depth, CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (operation is null || depth > MaxDepth)
            return null;
        long? value = operation.Number() ?? operation.Unwrap() switch
        {
            IMemberReferenceOperation reference => Of(reference.Member, depth, cancel),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.BitwiseNegation } not => ~Evaluate(not.Operand, depth + 1, cancel),
            IBinaryOperation binary => Combine(
                binary.OperatorKind,
                Evaluate(binary.LeftOperand, depth + 1, cancel),
                Evaluate(binary.RightOperand, depth + 1, cancel)),
            _ => null,
        };
        return value & MaskBits.Domain.Max;
    }

    private static long? Combine(BinaryOperatorKind kind, long? left, long? right) => kind switch
    {
        BinaryOperatorKind.And => left & right,
        BinaryOperatorKind.Or => left | right,
        BinaryOperatorKind.ExclusiveOr => left ^ right,
        _ => null,
    };
}
