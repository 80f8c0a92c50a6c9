using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds the conditions that decide whether an operation runs.</summary>
internal static class Preconditions
{
    /// <summary>Those around it, and those of the earlier statements that can leave.</summary>
    public static IEnumerable<IOperation> Of(IOperation operation)
    {
        IOperation inner = operation;
        foreach (IOperation outer in operation.AncestorsInFunction())
        {
            if (ConditionOf(outer) is { } condition && condition != inner)
                yield return condition;
            IEnumerable<IOperation> earlier = outer switch
            {
                IBlockOperation block => block.Operations.TakeWhile(statement => statement != inner),
                ISwitchCaseOperation section => section.Body.TakeWhile(statement => statement != inner),
                _ => [],
            };
            foreach (IOperation each in earlier.SelectMany(OfExitsFrom))
                yield return each;
            inner = outer;
        }
    }

    private static IEnumerable<IOperation> OfExitsFrom(IOperation statement) =>
        from exit in statement.Descendants()
        where Leaves(exit, statement) && exit.EnclosingFunction() == statement.EnclosingFunction()
        from outer in exit.Ancestors().TakeWhile(each => each != statement.Parent)
        let condition = ConditionOf(outer)
        where condition is not null
        select condition;

    private static bool Leaves(IOperation exit, IOperation statement) => exit switch
    {
        IBranchOperation { BranchKind: not BranchKind.GoTo } jump =>
            !jump.Ancestors().TakeWhile(each => each != statement.Parent).Any(each => each is ILoopOperation or ISwitchOperation),
        _ => exit is IReturnOperation or IThrowOperation or IBranchOperation,
    };

    private static IOperation? ConditionOf(IOperation operation) => operation switch
    {
        IConditionalOperation choice => choice.Condition,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } both => both.LeftOperand,
        ISwitchOperation choice => choice.Value,
        ISwitchExpressionOperation choice => choice.Value,
        IWhileLoopOperation loop => loop.Condition,
        ICoalesceOperation fallback => fallback.Value,
        ICoalesceAssignmentOperation fallback => fallback.Target,
        IConditionalAccessOperation access => access.Operation,
        _ => null,
    };
}
