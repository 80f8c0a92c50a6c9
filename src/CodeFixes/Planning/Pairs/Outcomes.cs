namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>What a return tells its caller.</summary>
internal enum Outcome
{
    Unknown,
    Success,
    Failure,

    /// <summary>Null or a default. That is a failure, unless other paths return an error.</summary>
    Nothing,

    /// <summary>An exception or a fixed message.</summary>
    Error,
}

internal static class Outcomes
{
    private static readonly string[] s_successes = ["Ok", "OK", "Success", "Succeeded"];
    private static readonly string[] s_failures = ["Fail", "Error"];

    public static Outcome Of(StatementSyntax? exit, SemanticModel model)
    {
        if (exit is ThrowStatementSyntax)
            return Outcome.Failure;
        IOperation? result = exit is null ? null : (model.GetOperation(exit) as IReturnOperation)?.ReturnedValue;
        while (PartOf(result) is { } part)
            result = part;
        return result switch
        {
            { ConstantValue.Value: true } => Outcome.Success,
            { ConstantValue.Value: false or < 0 or < 0L } => Outcome.Failure,
            { ConstantValue: { HasValue: true, Value: null } } or IDefaultValueOperation => Outcome.Nothing,
            { ConstantValue.Value: string } => Outcome.Error,
            { Type.Name: var type } when type.EndsWith("Exception", StringComparison.Ordinal) => Outcome.Error,
            IMemberReferenceOperation { Member: { IsStatic: true } member } => Named(member.Name),
            IInvocationOperation { TargetMethod: { IsStatic: true } method } => Named(method.Name),
            _ => Outcome.Unknown,
        };
    }

    // Only its name tells Status.Failed from Status.Ok.
    private static Outcome Named(string name) =>
        s_successes.Contains(name) ? Outcome.Success : s_failures.Any(name.Contains) ? Outcome.Failure : Outcome.Unknown;

    // The value without the task around it. Of a tuple, the part that says whether it worked.
    private static IOperation? PartOf(IOperation? result) => result switch
    {
        IConversionOperation conversion => conversion.Operand,
        IInvocationOperation { TargetMethod.Name: "FromResult", Arguments: [var only] } => only.Value,
        IObjectCreationOperation { Type.Name: "ValueTask", Arguments: [var only] } => only.Value,
        ITupleOperation tuple =>
            tuple.Elements.FirstOrDefault(element => element.Type?.SpecialType == SpecialType.System_Boolean),
        _ => null,
    };
}
