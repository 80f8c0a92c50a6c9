using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Reduces every way of spelling a condition to "this term is in this set", so that equal conditions agree.</summary>
internal sealed class ConditionLowering(ExpressionLowering lowering, IFlowClient client)
{
    private GraphBuilder Graph => lowering.Graph;

    private TermTable Terms => lowering.Graph.Terms;

    public void Branch(IOperation condition, Node whenTrue, Node whenFalse)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        condition = condition.ConstantValue.HasValue ? condition : condition.Unwrap();
        if (Switches.IsLastOfAll(condition))
            whenFalse = GraphBuilder.Label();
        if (Terms.ForChoice(condition) is { } same)
            Agree(same, condition, ref whenTrue, ref whenFalse);
        BranchOn(condition, whenTrue, whenFalse);
    }

    /// <summary>Ends the paths on which the term is outside the set.</summary>
    public void Assume(Term? term, IntSet set, SyntaxNode syntax)
    {
        if (term is not null)
            Graph.Append(new(NodeKind.Test) { Term = term, Set = set, OtherSet = IntSet.Empty, Syntax = syntax });
    }

    /// <summary>Makes both ways out of a condition agree with a term that stands for the same.</summary>
    private void Agree(Term truth, IOperation condition, ref Node whenTrue, ref Node whenFalse)
    {
        Node resume = Graph.Cursor;
        (whenTrue, whenFalse) = (Through(IntSet.True, whenTrue), Through(IntSet.False, whenFalse));
        Graph.Cursor = resume;

        Node Through(IntSet set, Node target)
        {
            Node start = Graph.Cursor = GraphBuilder.Label();
            Assume(truth, set, condition.Syntax);
            Graph.GoTo(target);
            return start;
        }
    }

    private void BranchOn(IOperation condition, Node whenTrue, Node whenFalse)
    {
        switch (condition)
        {
            case { ConstantValue: { HasValue: true, Value: bool truth } }:
                Graph.GoTo(truth ? whenTrue : whenFalse);
                break;
            case IUnaryOperation { OperatorKind: UnaryOperatorKind.Not, OperatorMethod: null } not:
                Branch(not.Operand, whenFalse, whenTrue);
                break;
            case IIsNullOperation isNull:
                Test(Tested(isNull.Operand), IntSet.Null, condition, whenTrue, whenFalse);
                break;
            case var _ when condition.Callee() is { Name: "get_HasValue" } getter
                && getter.ContainingType.IsNullable()
                && condition.Instance() is { } nullable:
                Test(Tested(nullable), IntSet.NotNull, condition, whenTrue, whenFalse);
                break;
            case IInvocationOperation { Instance: { } flags } call
                when BitTest.IsHasFlag(call)
                && client.FlagsDomain(flags.Unwrap().Type) is { } domain
                && Terms.ConstantOf(call.Arguments[0].Value) is { } wanted:
                Test(Tested(flags), ValueSets.WithBits(domain, wanted.Min), condition, whenTrue, whenFalse);
                break;
            case IInvocationOperation or IBinaryOperation
                when BitTest.Of(condition, Terms) is { } test
                && client.FlagsDomain(test.Flags.Unwrap().Type) is null:
                BranchOnBit(test, condition, test.IsSet ? whenTrue : whenFalse, test.IsSet ? whenFalse : whenTrue);
                break;
            case IInvocationOperation { TargetMethod: { Name: "ReferenceEquals", IsStatic: true }, Arguments: [{ } first, { } second] }:
                Compare(first.Value, BinaryOperatorKind.Equals, second.Value, condition, whenTrue, whenFalse);
                break;
            case IBinaryOperation when client.TryLower(condition, lowering) is { } answer:
                Test(answer, IntSet.True, condition, whenTrue, whenFalse);
                break;
            case IBinaryOperation binary when binary.Type.IsBoolean():
                BranchOnBinary(binary, whenTrue, whenFalse);
                break;
            case IIsPatternOperation match:
                BranchOnPattern(match, whenTrue, whenFalse);
                break;
            case IIsTypeOperation isType:
                lowering.Lower(isType.ValueOperand);
                Test(Terms.ForRelation("is " + isType.TypeOperand.Name, isType.ValueOperand), condition, whenTrue, whenFalse);
                break;
            default:
                Test(Tested(condition), IntSet.True, condition, whenTrue, whenFalse);
                break;
        }
    }

    private void BranchOnBinary(IBinaryOperation binary, Node whenTrue, Node whenFalse)
    {
        if (binary.LeftOperand.Type.IsBoolean() && binary.RightOperand.Type.IsBoolean())
            BranchOnTruths(binary, whenTrue, whenFalse);
        else
            Compare(binary.LeftOperand, CountedLoops.Meant(binary), binary.RightOperand, binary, whenTrue, whenFalse);
    }

    private void Compare(
        IOperation first, BinaryOperatorKind relation, IOperation second, IOperation condition, Node whenTrue, Node whenFalse)
    {
        (IOperation left, IOperation right) = (first, second);
        if (Terms.ConstantOf(left) is not null)
            (left, right, relation) = (right, left, ValueSets.Mirror(relation));
        if (Terms.ConstantOf(right) is { } constant && ValueSets.Satisfying(relation, constant) is { } satisfying)
        {
            Test(Tested(left), satisfying, condition, whenTrue, whenFalse);
            return;
        }

        lowering.Lower(first);
        lowering.Lower(second);
        bool isEquality = relation is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals;
        bool isReversed = isEquality
            ? string.CompareOrdinal(Terms.Spell(left), Terms.Spell(right)) > 0
            : relation is BinaryOperatorKind.GreaterThan or BinaryOperatorKind.LessThanOrEqual;
        if (isReversed)
            (left, right) = (right, left);
        if (relation is BinaryOperatorKind.NotEquals or BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual)
            (whenTrue, whenFalse) = (whenFalse, whenTrue);
        Test(Terms.ForRelation(isEquality ? "==" : "<", left, right), condition, whenTrue, whenFalse);
    }

    /// <summary>A local's bits may be known from what was written to it, and any other's only from an earlier test.</summary>
    private void BranchOnBit(BitTest test, IOperation condition, Node whenSet, Node whenClear)
    {
        Operand flags = lowering.LowerValue(test.Flags);
        if (Terms.ForRelation(FormattableString.Invariant($"bit {test.Bit} "), test.Flags) is { } same)
            Agree(same, condition, ref whenSet, ref whenClear);
        Operand bit = Terms.Resolve(test.Flags) is ILocalReferenceOperation
            ? new ArithmeticOperand(flags, Operand.Literal(IntSet.Of(test.Bit)), 0) { Bitwise = BinaryOperatorKind.And }
            : Operand.Unknown;
        Test(bit, IntSet.False, condition, whenClear, whenSet);
    }

    /// <summary>An operator on two bools that evaluates both. The graph has already split those that short-circuit.</summary>
    private void BranchOnTruths(IBinaryOperation binary, Node whenTrue, Node whenFalse)
    {
        Term first = Terms.Temporary(binary.Type);
        lowering.Assignments.Store(first, binary.LeftOperand, null);
        Node secondHolds = GraphBuilder.Label(), secondFails = GraphBuilder.Label();
        Branch(binary.RightOperand, secondHolds, secondFails);
        foreach ((Node start, bool second) in new[] { (secondHolds, true), (secondFails, false) })
        {
            Graph.Cursor = start;
            Test(first, binary, Result(true, second) ? whenTrue : whenFalse, Result(false, second) ? whenTrue : whenFalse);
        }

        bool Result(bool a, bool b) => binary.OperatorKind switch
        {
            BinaryOperatorKind.And or BinaryOperatorKind.ConditionalAnd => a && b,
            BinaryOperatorKind.Or or BinaryOperatorKind.ConditionalOr => a || b,
            BinaryOperatorKind.Equals => a == b,
            _ => a != b,
        };
    }

    private void BranchOnPattern(IIsPatternOperation match, Node whenTrue, Node whenFalse)
    {
        IPatternOperation pattern = match.Pattern;
        if (pattern is IRecursivePatternOperation { DeclaredSymbol: null, PropertySubpatterns.IsEmpty: true } positional
            && positional.DeconstructionSubpatterns is var parts
            && match.Value.Unwrap() is IFlowCaptureReferenceOperation
            && Terms.Resolve(match.Value) is ITupleOperation tuple
            && tuple.Elements.Length == parts.Length
            && tuple.Elements.All(IsVariable)
            && parts.All(part => part is not IDeclarationPatternOperation && Matching(part) is not null))
        {
            // A switch on (a, b) tests a and b themselves.
            for (int i = 0; i < parts.Length; i++)
            {
                Node next = GraphBuilder.Label();
                Test(Tested(tuple.Elements[i]), Matching(parts[i])!, match, next, whenFalse);
                Graph.Cursor = next;
            }

            Graph.GoTo(whenTrue);
            return;
        }

        for (; pattern is INegatedPatternOperation negated; pattern = negated.Pattern)
            (whenTrue, whenFalse) = (whenFalse, whenTrue);

        Operand value = Tested(match.Value);
        foreach (IOperation part in pattern.DescendantsAndSelf())
        {
            if (DeclaredBy(part) is { } declared)
                Graph.Assign(Terms.For(declared), part == pattern ? value : Operand.Unknown, declared);
        }

        if (Matching(pattern) is { } matching)
        {
            Test(value, matching, match, whenTrue, whenFalse);
            return;
        }

        string shape = pattern is IDeclarationPatternOperation or ITypePatternOperation
            ? pattern.NarrowedType.Name
            : pattern.Syntax.ToString();
        Test(Terms.ForRelation("is " + shape, match.Value), match, whenTrue, whenFalse);
    }

    private static bool IsVariable(IOperation value) =>
        value.Unwrap() is ILocalReferenceOperation or IParameterReferenceOperation or IFieldReferenceOperation;

    private static ISymbol? DeclaredBy(IOperation pattern) => pattern switch
    {
        IDeclarationPatternOperation declaration => declaration.DeclaredSymbol,
        IRecursivePatternOperation recursive => recursive.DeclaredSymbol,
        _ => null,
    };

    private IntSet? Matching(IPatternOperation pattern) => ValueSets.Matching(pattern, Terms);

    /// <summary>Evaluates an expression that is tested. If its value cannot be computed, the expression itself is the term.</summary>
    private Operand Tested(IOperation operation)
    {
        Operand value = lowering.LowerValue(operation);
        bool isOpaque = value == Operand.Unknown || value is ArithmeticOperand
            || (operation.Unwrap() is IFlowCaptureReferenceOperation
                && Terms.Resolve(operation) is IBinaryOperation binary
                && !binary.Type.IsBoolean());
        if (operation.Unwrap() is IFlowCaptureReferenceOperation
            && Terms.Resolve(operation) is IBinaryOperation flags
            && client.FlagsDomain(flags.Type) is not null
            && Terms.Spell(flags) is not null)
            return lowering.Lower(flags);
        return isOpaque && Terms.For(operation) is { } term ? new TermOperand(term) : value;
    }

    private void Test(Term? truth, IOperation condition, Node whenTrue, Node whenFalse) =>
        Test(truth is null ? Operand.Unknown : new TermOperand(truth), IntSet.True, condition, whenTrue, whenFalse);

    private void Test(Operand value, IntSet holding, IOperation condition, Node whenTrue, Node whenFalse)
    {
        Term term;
        if (value is TermOperand direct)
        {
            term = direct.Term;
        }
        else if (value is FlagsOperand && value.Terms.Distinct().ToArray() is [{ Domain.IsSmall: true } flags])
        {
            IntSet results = holding;
            term = flags;
            holding = IntSet.Of(flags.Domain.Members()
                .Where(each => value.Evaluate(Knowledge.None.With(flags, new(IntSet.Of(each)))).Set.IsSubsetOf(results)));
        }
        else if (value == Operand.Unknown)
        {
            Graph.Append(new(NodeKind.Fork) { Other = whenFalse });
            Graph.GoTo(whenTrue);
            return;
        }
        else
        {
            term = Terms.Temporary();
            Graph.Assign(term, value);
        }

        Graph.Append(new(NodeKind.Test)
        {
            Term = term,
            Set = holding,
            OtherSet = holding.Complement(),
            Other = whenFalse,
            Syntax = condition.Syntax,
        });
        Graph.GoTo(whenTrue);
    }
}
