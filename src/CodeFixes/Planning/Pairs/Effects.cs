using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>What the code under a lock does, through the methods that it calls.</summary>
internal static class Effects
{
    private static readonly string[] s_queries =
        ["Contains", "ContainsKey", "ContainsValue", "TryGetValue", "IndexOf", "Peek", "TryPeek", "ToArray", "ToString"];

    /// <summary>Whether the code is seen to change nothing but its locals.</summary>
    /// <param name="steps">The code.</param>
    /// <param name="context">The finding.</param>
    /// <param name="trustsFunctions">Whether a delegate that is called for its result counts as a read.</param>
    public static bool OnlyRead(IEnumerable<Step> steps, FixContext context, bool trustsFunctions)
    {
        Reached reached = new SourceCalls(context)
            .From(steps.Select(step => step.Node), call => !(trustsFunctions && AsksDelegate(call)));
        return reached.IsAll && !reached.Operations.Exists(operation => IsWrite(operation, context.Model.Compilation));
    }

    /// <summary>Whether a path that skips the close ends the lock's life or replaces it, so that a finally would throw.</summary>
    public static bool RetireLock(PairUse use)
    {
        Resource resource = use.Opens[0].Resource;
        if ((resource.Receiver is null ? resource.Holder?.OriginalDefinition : VariableOf(resource.Receiver)) is not { } variable)
            return false;
        IEnumerable<SyntaxNode> held = new HalfFlow(use, followsExceptions: false).Steps
            .Where(step => step.Reach.MayBeOpen && !step.IsHidden && step.Footprint != Footprint.Local)
            .Select(step => step.Node);
        return new SourceCalls(use.Context).From(held).Operations
            .Any(operation => SymbolEqualityComparer.Default.Equals(VariableOf(RetiredBy(operation)), variable));
    }

    private static IOperation? RetiredBy(IOperation operation) => operation switch
    {
        IInvocationOperation { TargetMethod.Name: "Dispose" or "DisposeAsync" or "Close" } call =>
            call.Instance is IConditionalAccessInstanceOperation ? TestedBefore(call) : call.Instance,
        IUsingOperation block => block.Resources,
        IAssignmentOperation { Target: IMemberReferenceOperation member } => member,

        // A helper that is handed the lock as an IDisposable has one use for it.
        IArgumentOperation { Parameter.Type.SpecialType: SpecialType.System_IDisposable } argument => argument.Value,
        _ => null,
    };

    private static IOperation? TestedBefore(IOperation call) => (call.Parent as IConditionalAccessOperation)?.Operation;

    private static ISymbol? VariableOf(IOperation? use) =>
        (use is IConversionOperation conversion ? conversion.Operand : use) switch
        {
            IMemberReferenceOperation member => member.Member.OriginalDefinition,
            ILocalReferenceOperation local => local.Local,
            IParameterReferenceOperation parameter => parameter.Parameter,
            _ => null,
        };

    private static bool IsWrite(IOperation operation, Compilation compilation) => operation switch
    {
        IAssignmentOperation assignment => !IsLocal(assignment.Target),
        IIncrementOrDecrementOperation step => !IsLocal(step.Target),
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => !IsLocal(argument.Value),
        IInvocationOperation { TargetMethod: var method } =>
            Declarations.IsFramework(method, compilation) && !IsQuery(method) && !AsksDelegate(operation),
        _ => operation is IEventAssignmentOperation,
    };

    private static bool AsksDelegate(IOperation call) =>
        call is IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke }
        && call.Parent is not IExpressionStatementOperation;

    private static bool IsLocal(IOperation target) =>
        target is ILocalReferenceOperation { Local.IsRef: false } or IDeclarationExpressionOperation or IDiscardOperation
            or IParameterReferenceOperation { Parameter.RefKind: not RefKind.Ref };

    private static bool IsQuery(IMethodSymbol method) =>
        s_queries.Contains(method.Name) || method.ContainingType.Name is "Enumerable" or "Math" or "String";
}
