using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells what a call into another assembly may do to a pair. Its source is never read, even where a host has it.</summary>
internal sealed class ForeignEffects(BodySites sites, Library library)
{
    public Effect Of(IOperation call, IMethodSymbol callee, Resource resource)
    {
        if (library.Of(call) == Behaviour.Acquires)
            return OfAcquisition(call, resource);
        if (resource.Receiver is not { } receiver || callee.AssociatedSymbol is not null || IsFramework(callee))
            return Effect.None;

        // The lines of a pairs file speak for all the members of the types that they name.
        if (receiver.Type?.AndSupertypes().Any(callee.ContainingType.Is) == true && receiver is not IInstanceReferenceOperation)
            return Effect.None;
        return IsGiven(call, receiver, resource.Pair) || CanName(call, callee, receiver) ? Effect.Opens | Effect.Closes : Effect.None;
    }

    private static bool IsFramework(IMethodSymbol callee) =>
        TypeNames.FirstPartOf(callee.ContainingType) == "System";

    /// <summary>A method that takes any object, as a logger does, closes nothing but a monitor.</summary>
    private static bool IsGiven(IOperation call, IOperation receiver, Pair pair) => call.Arguments().Any(argument =>
    {
        ITypeSymbol? wanted = argument.Parameter?.OriginalDefinition.Type;
        bool takesAnything = wanted is ITypeParameterSymbol or { SpecialType: SpecialType.System_Object };
        bool isPairsOwnAssembly = argument.Parameter?.ContainingAssembly.Is(receiver.Type?.ContainingAssembly) == true;
        return IsSame(argument.Value, receiver) && takesAnything == pair.IsMonitor && !isPairsOwnAssembly;
    });

    /// <summary>Whether the receiver is a field or a property of the callee's own assembly, on an object that the callee gets.</summary>
    private static bool CanName(IOperation call, IMethodSymbol callee, IOperation receiver)
    {
        if (receiver is IInstanceReferenceOperation)
            return call.Instance() is IInstanceReferenceOperation && receiver.Type?.SpecialType == SpecialType.None && IsLocked(receiver);
        if (receiver is not IMemberReferenceOperation { Member: var member } || !member.ContainingAssembly.Is(callee.ContainingAssembly))
            return false;
        return receiver.Instance() is not { } holder
            || call.Arguments().Select(argument => argument.Value).Append(call.Instance()).Any(value => IsSame(value, holder));
    }

    /// <summary>Whether it is the <c>this</c> of <c>Monitor.Enter(this)</c>, which any inherited method can name too.</summary>
    private static bool IsLocked(IOperation self) => self.Consumer() is IArgumentOperation;

    private static bool IsSame(IOperation? value, IOperation other) => other.Unwrap() is IInstanceReferenceOperation
        ? value?.Unwrap() is IInstanceReferenceOperation
        : other.Variable() is { } variable && variable.Is(value.Variable());

    private Effect OfAcquisition(IOperation call, Resource resource)
    {
        ITypeSymbol api = call.Callee()!.ContainingType;
        if (resource.Receiver is not { Type: { } type } receiver || !type.AndBases().Any(api.Is))
            return Effect.None;
        if (call.Instance() is not { } instance)
            return Effect.Opens;
        if (!IsSame(instance, receiver))
            return Effect.None;

        // An upgrade takes the mode that the body only closes, and that close ends the mode that it had.
        bool IsOnlyClosed(Resource mode) => mode.Group == resource.Group && mode.Opens.Count == 0 && mode.Closes.Count > 0;
        return IsOnlyClosed(resource) ? Effect.Opens : sites.Resources.Any(IsOnlyClosed) ? Effect.Closes : Effect.None;
    }
}
