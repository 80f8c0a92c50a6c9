using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Flow;

/// <summary>The values that pass a comparison with a constant, a test of flags or a pattern.</summary>
internal static class ValueSets
{
    public static IntSet? Satisfying(BinaryOperatorKind relation, IntSet constant) => relation switch
    {
        BinaryOperatorKind.Equals => constant,
        BinaryOperatorKind.NotEquals => constant.Complement(),
        _ when constant.Min is long.MinValue or long.MaxValue => null,
        BinaryOperatorKind.LessThan => IntSet.AtMost(constant.Min - 1),
        BinaryOperatorKind.LessThanOrEqual => IntSet.AtMost(constant.Min),
        BinaryOperatorKind.GreaterThan => IntSet.AtLeast(constant.Min + 1),
        BinaryOperatorKind.GreaterThanOrEqual => IntSet.AtLeast(constant.Min),
        _ => null,
    };

    public static BinaryOperatorKind Mirror(BinaryOperatorKind relation) => relation switch
    {
        BinaryOperatorKind.LessThan => BinaryOperatorKind.GreaterThan,
        BinaryOperatorKind.LessThanOrEqual => BinaryOperatorKind.GreaterThanOrEqual,
        BinaryOperatorKind.GreaterThan => BinaryOperatorKind.LessThan,
        BinaryOperatorKind.GreaterThanOrEqual => BinaryOperatorKind.LessThanOrEqual,
        _ => relation,
    };

    public static IntSet WithBits(IntSet domain, long bits) =>
        IntSet.Of(domain.Members().Where(value => (value & bits) == bits));

    public static IntSet? Matching(IPatternOperation pattern, TermTable terms)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return pattern switch
        {
            IConstantPatternOperation constant => terms.ConstantOf(constant.Value),
            IRelationalPatternOperation relational =>
                terms.ConstantOf(relational.Value) is { } bound ? Satisfying(relational.OperatorKind, bound) : null,
            INegatedPatternOperation negated => Matching(negated.Pattern, terms)?.Complement(),
            IBinaryPatternOperation both =>
                Combine(both.OperatorKind, Matching(both.LeftPattern, terms), Matching(both.RightPattern, terms)),
            IDiscardPatternOperation or IDeclarationPatternOperation { MatchesNull: true } => IntSet.All,
            IDeclarationPatternOperation or ITypePatternOperation
                or IRecursivePatternOperation { PropertySubpatterns.IsEmpty: true, DeconstructionSubpatterns.IsEmpty: true }
                when pattern.NarrowedType.Is(pattern.InputType.WithoutNullable()) => IntSet.NotNull,
            _ => null,
        };
    }

    private static IntSet? Combine(BinaryOperatorKind kind, IntSet? left, IntSet? right)
    {
        if (left is null || right is null)
            return null;
        return kind == BinaryOperatorKind.And ? left.Intersect(right) : left.Union(right);
    }
}
