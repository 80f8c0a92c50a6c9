using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Flow;

/// <summary>A test of one bit, whether spelt with <c>HasFlag</c>, <c>!= 0</c> or <c>== bit</c>.</summary>
/// <param name="Flags">What is tested.</param>
/// <param name="Bit">The bit.</param>
/// <param name="IsSet">Whether the test is true when the bit is set.</param>
internal sealed record BitTest(IOperation Flags, long Bit, bool IsSet)
{
    public static BitTest? Of(IOperation condition, TermTable terms)
    {
        if (condition is IInvocationOperation { Instance: { } instance } call && IsHasFlag(call))
            return OneBit(call.Arguments[0].Value) is { } wanted ? new(instance, wanted, true) : null;
        if (condition is not IBinaryOperation { IsLifted: false } comparison
            || !CanTestBit(comparison.OperatorKind)
            || comparison.LeftOperand.Unwrap() is not IBinaryOperation { OperatorKind: BinaryOperatorKind.And } and
            || OneBit(and.RightOperand) is not { } bit)
        {
            return null;
        }

        long? compared = terms.Resolve(comparison.RightOperand).Number();
        return compared == 0 || (compared == bit && comparison.OperatorKind != BinaryOperatorKind.GreaterThan)
            ? new(and.LeftOperand, bit, (compared == bit) == (comparison.OperatorKind == BinaryOperatorKind.Equals))
            : null;

        long? OneBit(IOperation operand) => terms.Resolve(operand).Number() is > 0 and var bits && (bits & (bits - 1)) == 0 ? bits : null;
    }

    public static bool IsHasFlag(IInvocationOperation call) =>
        call.TargetMethod is { Name: "HasFlag", ContainingType.SpecialType: SpecialType.System_Enum };

    private static bool CanTestBit(BinaryOperatorKind relation) =>
        relation is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals or BinaryOperatorKind.GreaterThan;
}
