using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells the chains that seldom or never run while another thread has the other order.</summary>
internal static class RareChains
{
    public static bool Include(Nesting nesting) => nesting.Trail.Any(each => each.Frame.Caller is not null
        && ReadsBefore(each.Step)
            .Any(read => IsFirstUse(read, each.Frame) || IsChosenByType(read, each.Frame) || IsChosenByCaller(read, each.Frame)));

    /// <summary>A getter that fills its field when that is null does so once, mostly before other threads start.</summary>
    private static bool IsFirstUse(IOperation read, Frame frame) =>
        frame.Body.Method?.MethodKind == MethodKind.PropertyGet
        && read is IFieldReferenceOperation { Field: { Type.IsReferenceType: true } field }
        && frame.Body.Member.WritesTo(field.OriginalDefinition).Any();

    /// <summary>An enum that a virtual member gives is as good as a constant for each type.</summary>
    private static bool IsChosenByType(IOperation read, Frame frame) =>
        read.Type?.TypeKind == TypeKind.Enum
        && frame.SourceOf(read).Value.Unwrap().Callee() is { Parameters.IsEmpty: true } source
        && source.ContainingType.TypeKind == TypeKind.Class
        && source.IsOverridable();

    /// <summary>A caller knows which way a test of its argument goes if it passes a fixed object, or has made that test itself.</summary>
    private static bool IsChosenByCaller(IOperation read, Frame frame) =>
        read is IMemberReferenceOperation { Instance: IParameterReferenceOperation argument, Member: var member }
        && (read.Type.IsBoolean() || read.Type?.TypeKind == TypeKind.Enum)
        && (frame.SourceOf(argument).Value.Unwrap() is IMemberReferenceOperation { Member.IsStatic: true }
            || frame.Stack.Any(called => called.Call is { } call
                && ReadsBefore(call).Any(earlier => earlier is IMemberReferenceOperation tested && tested.Member.Is(member))));

    private static IEnumerable<IOperation> ReadsBefore(Step step) =>
        Preconditions.Of(step.Operation).SelectMany(condition => condition.DescendantsAndSelf());
}
