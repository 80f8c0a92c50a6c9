using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Masks;

/// <summary>Evaluates masks that are fixed though not constant: read-only fields, and properties that only name a mask.</summary>
internal sealed class FixedMasks(SourceBodies sources)
{
    private const int MaxDepth = 16;

    private readonly ConcurrentDictionary<ISymbol, long?> _members = new(SymbolEqualityComparer.Default);

    public long? Of(ISymbol member, CancellationToken cancel)
    {
        if (!_members.TryGetValue(member, out long? mask))
            _members[member] = mask = Of(member, 0, cancel);
        return mask;
    }

    /// <summary>For a member that is known not to be overridden.</summary>
    public long? OfExactly(ISymbol member, CancellationToken cancel) => OfExactly(member, 0, cancel);

    private long? Of(ISymbol member, int depth, CancellationToken cancel) => member.IsOverridable() ? null : OfExactly(member, depth, cancel);

    private long? OfExactly(ISymbol member, int depth, CancellationToken cancel)
    {
        if (member is not (IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null }))
            return null;

        // A constructor may write to it as well.
        List<IOperation?> values = [.. sources.ReferencesTo(member, cancel)
            .Where(use => use.Parent is IAssignmentOperation assignment && assignment.Target == use)
            .Select(use => (use.Parent as ISimpleAssignmentOperation)?.Value)];
        if (SourceBodies.ValueOf(member, cancel) is { } given)
            values.Add(sources.OperationAt(given, cancel));
        return values.Select(value => Evaluate(value, depth + 1, cancel)).Distinct().ToArray() is [var only] ? only : null;
    }

    private long? Evaluate(IOperation? operation, int depth, CancellationToken cancel)
    {
        if (operation is null || depth > MaxDepth)
            return null;
        long? value = operation.Number() ?? operation.Unwrap() switch
        {
            IMemberReferenceOperation reference => Of(reference.Member, depth, cancel),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.BitwiseNegation } not => ~Evaluate(not.Operand, depth + 1, cancel),
            IBinaryOperation binary => (binary.OperatorKind, Evaluate(binary.LeftOperand, depth + 1, cancel), Evaluate(binary.RightOperand, depth + 1, cancel)) switch
            {
                (BinaryOperatorKind.And, var left, var right) => left & right,
                (BinaryOperatorKind.Or, var left, var right) => left | right,
                (BinaryOperatorKind.ExclusiveOr, var left, var right) => left ^ right,
                _ => null,
            },
            _ => null,
        };
        return value & MaskBits.Domain.Max;
    }
}
