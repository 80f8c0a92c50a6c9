using System.Runtime.CompilerServices;

namespace GfpScopes.Analyzers.Flow;

/// <summary>An expression, reduced to what a path can evaluate.</summary>
internal abstract class Operand
{
    public static Operand Unknown { get; } = new ConstantOperand(Value.Unknown);

    public static Operand NotNull { get; } = new ConstantOperand(new(IntSet.NotNull));

    public abstract IEnumerable<Term> Terms { get; }

    public static Operand Literal(IntSet set) => new ConstantOperand(new(set, Origin.Literal));

    public abstract Value Evaluate(Knowledge knowledge);
}

internal sealed class ConstantOperand(Value value) : Operand
{
    public Value Value => value;

    public override IEnumerable<Term> Terms => [];

    public override Value Evaluate(Knowledge knowledge) => value;
}

internal sealed class TermOperand(Term term) : Operand
{
    public Term Term => term;

    public override IEnumerable<Term> Terms => [term];

    public override Value Evaluate(Knowledge knowledge) => knowledge[term];
}

/// <summary>A bitwise operator on flags so few that every combination can be tried.</summary>
internal sealed class FlagsOperand(BinaryOperatorKind kind, Operand left, Operand right, IntSet domain) : Operand
{
    public override IEnumerable<Term> Terms { get; } = left.Terms.Union(right.Terms).ToArray();

    public override Value Evaluate(Knowledge knowledge)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Value first = left.Evaluate(knowledge), second = right.Evaluate(knowledge);
        IEnumerable<long> results =
            from a in Members(first)
            from b in Members(second)
            select kind == BinaryOperatorKind.And ? a & b : kind == BinaryOperatorKind.Or ? a | b : a ^ b;
        return new(IntSet.Of(results), first.Origin == Origin.Literal && second.Origin == Origin.Literal ? Origin.Literal : Origin.Derived);
    }

    private IEnumerable<long> Members(Value value) => (value.Set.IsSmall ? value.Set : domain).Members();
}

/// <summary>Any other arithmetic. It changes a token, and counts exactly only up to two, so that loops end.</summary>
internal sealed class ArithmeticOperand(Operand left, Operand right, int step) : Operand
{
    private const int ExactUpTo = 2;

    // Collected once, as a long chain of operators is too deep to recurse through.
    private readonly Term[] _terms = left.Terms.Concat(right.Terms).Distinct().Take(8).ToArray();
    private readonly Term? _counter = step != 0 ? (left as TermOperand)?.Term : null;

    /// <summary>An operator that only sets or clears bits, which is exact on constants as it cannot go on for ever.</summary>
    public BinaryOperatorKind Bitwise { get; init; }

    public override IEnumerable<Term> Terms => _terms;

    public override Value Evaluate(Knowledge knowledge)
    {
        foreach (Term term in _terms)
        {
            if (knowledge[term].Token is { } token)
                return new(IntSet.NotNull, Origin.ChangedToken, token);
        }

        if (Bitwise != BinaryOperatorKind.None
            && right is ConstantOperand { Value.Set: { IsEmpty: false } bits }
            && bits.Min == bits.Max
            && left is TermOperand variable
            && knowledge[variable.Term].Set is { IsEmpty: false, Min: >= 0 } flags
            && (flags.IsSmall || (flags.Min == flags.Max && flags.Max < long.MaxValue)))
        {
            return new(IntSet.Of(flags.Members().Select(each => Bitwise == BinaryOperatorKind.And ? each & bits.Min : each | bits.Min)));
        }

        if (_counter is null || knowledge[_counter].Set is not { Min: >= 0 } count)
            return new(IntSet.NotNull);
        long min = Math.Min(Math.Min(count.Min, ExactUpTo) + step, ExactUpTo);
        return new(min < 0
            ? IntSet.NotNull
            : count.Max < ExactUpTo + (step < 0 ? 1 : 0)
            ? IntSet.Between(min, count.Max + step)
            : IntSet.AtLeast(min));
    }
}
