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
            case var _ when condition.Callee() is { Name: "get_HasValue" } getter && getter.ContainingType.IsNullable() && condition.Instance() is { } nullable:
                Test(Tested(nullable), IntSet.NotNull, condition, whenTrue, whenFalse);
                break;
            case IInvocationOperation { TargetMethod: { Name: "HasFlag", ContainingType.SpecialType: SpecialType.System_Enum }, Instance: { } flags } call
                when client.FlagsDomain(flags.Unwrap().Type) is { } domain && Terms.ConstantOf(call.Arguments[0].Value) is { } wanted:
                Test(Tested(flags), IntSet.Of(domain.Members().Where(value => (value & wanted.Min) == wanted.Min)), condition, whenTrue, whenFalse);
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

    private static IntSet? Satisfying(BinaryOperatorKind relation, IntSet constant) => relation switch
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

    private static BinaryOperatorKind Mirror(BinaryOperatorKind relation) => relation switch
    {
        BinaryOperatorKind.LessThan => BinaryOperatorKind.GreaterThan,
        BinaryOperatorKind.LessThanOrEqual => BinaryOperatorKind.GreaterThanOrEqual,
        BinaryOperatorKind.GreaterThan => BinaryOperatorKind.LessThan,
        BinaryOperatorKind.GreaterThanOrEqual => BinaryOperatorKind.LessThanOrEqual,
        _ => relation,
    };

    private void BranchOnBinary(IBinaryOperation binary, Node whenTrue, Node whenFalse)
    {
        (IOperation left, IOperation right, BinaryOperatorKind relation) = (binary.LeftOperand, binary.RightOperand, binary.OperatorKind);
        if (left.Type.IsBoolean() && right.Type.IsBoolean())
        {
            BranchOnTruths(binary, whenTrue, whenFalse);
            return;
        }

        if (Terms.ConstantOf(left) is not null)
            (left, right, relation) = (right, left, Mirror(relation));
        if (Terms.ConstantOf(right) is { } constant && Satisfying(relation, constant) is { } satisfying)
        {
            Test(Tested(left), satisfying, binary, whenTrue, whenFalse);
            return;
        }

        lowering.Lower(binary.LeftOperand);
        lowering.Lower(binary.RightOperand);
        bool isEquality = relation is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals;
        if (isEquality ? string.CompareOrdinal(Terms.Spell(left), Terms.Spell(right)) > 0 : relation is BinaryOperatorKind.GreaterThan or BinaryOperatorKind.LessThanOrEqual)
            (left, right) = (right, left);
        if (relation is BinaryOperatorKind.NotEquals or BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual)
            (whenTrue, whenFalse) = (whenFalse, whenTrue);
        Test(Terms.ForRelation(isEquality ? "==" : "<", left, right), binary, whenTrue, whenFalse);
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
        for (; pattern is INegatedPatternOperation negated; pattern = negated.Pattern)
            (whenTrue, whenFalse) = (whenFalse, whenTrue);

        Operand value = Tested(match.Value);
        foreach (IOperation part in pattern.DescendantsAndSelf())
        {
            if (((part as IDeclarationPatternOperation)?.DeclaredSymbol ?? (part as IRecursivePatternOperation)?.DeclaredSymbol) is { } declared)
                Graph.Assign(Terms.For(declared), part == pattern ? value : Operand.Unknown, declared);
        }

        if (Matching(pattern) is { } matching)
        {
            Test(value, matching, match, whenTrue, whenFalse);
            return;
        }

        string shape = pattern is IDeclarationPatternOperation or ITypePatternOperation ? pattern.NarrowedType.Name : pattern.Syntax.ToString();
        Test(Terms.ForRelation("is " + shape, match.Value), match, whenTrue, whenFalse);
    }

    private IntSet? Matching(IPatternOperation pattern)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return pattern switch
        {
            IConstantPatternOperation constant => Terms.ConstantOf(constant.Value),
            IRelationalPatternOperation relational => Terms.ConstantOf(relational.Value) is { } bound ? Satisfying(relational.OperatorKind, bound) : null,
            INegatedPatternOperation negated => Matching(negated.Pattern)?.Complement(),
            IBinaryPatternOperation both => (Matching(both.LeftPattern), Matching(both.RightPattern)) is ({ } left, { } right)
                ? both.OperatorKind == BinaryOperatorKind.And ? left.Intersect(right) : left.Union(right)
                : null,
            IDiscardPatternOperation or IDeclarationPatternOperation { MatchesNull: true } => IntSet.All,
            IDeclarationPatternOperation or ITypePatternOperation or IRecursivePatternOperation { PropertySubpatterns.IsEmpty: true, DeconstructionSubpatterns.IsEmpty: true }
                when pattern.NarrowedType.Is(pattern.InputType.WithoutNullable()) => IntSet.NotNull,
            _ => null,
        };
    }

    /// <summary>Evaluates an expression that is tested. If its value cannot be computed, the expression itself is the term.</summary>
    private Operand Tested(IOperation operation)
    {
        Operand value = lowering.LowerValue(operation);
        bool isOpaque = value == Operand.Unknown || value is ArithmeticOperand
            || (operation.Unwrap() is IFlowCaptureReferenceOperation && Terms.Resolve(operation) is IBinaryOperation binary && !binary.Type.IsBoolean());
        if (operation.Unwrap() is IFlowCaptureReferenceOperation && Terms.Resolve(operation) is IBinaryOperation flags && client.FlagsDomain(flags.Type) is not null && Terms.Spell(flags) is not null)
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
            holding = IntSet.Of(flags.Domain.Members().Where(each => value.Evaluate(Facts.None.With(flags, new(IntSet.Of(each)))).Set.IsSubsetOf(results)));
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

        Graph.Append(new(NodeKind.Test) { Term = term, Set = holding, OtherSet = holding.Complement(), Other = whenFalse, Syntax = condition.Syntax });
        Graph.GoTo(whenTrue);
    }
}
