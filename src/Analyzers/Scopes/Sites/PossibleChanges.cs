using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds the operations that may open or close a pair, or are left to close it. They only ever excuse a fault.</summary>
internal sealed class PossibleChanges(BodySites sites, Surroundings around)
{
    private readonly ForeignEffects _foreign = new(sites, around.Analysis.Library);

    /// <summary>For a call that is not applied exactly, or for a delegate that is handed on.</summary>
    public void AddSummary(SummarisedCall call, bool runsLater)
    {
        foreach (Change change in call.Summary.AllChanges.Where(change => change.Kind is ChangeKind.Opens or ChangeKind.Closes))
        {
            // A lambda reaches the flags of a scope through the variable that it captures.
            if (runsLater && change.Pair.Has(PairOptions.Strict))
                continue;
            Resource named = sites.ResourceAt(change.Pair, sites.Paths.AtCall(change.Path, call));
            Effect closing = runsLater ? Effect.Entrusts : Effect.Closes;
            foreach (Resource resource in sites.Resources.Where(other => other == named || Aliases.MayBe(named, other, sites)))
            {
                if (change.Kind == ChangeKind.Closes)
                    Add(call.Operation, new(resource, closing) { SkippedAt = ThrowBefore(change, call.Summary) });
                else if (runsLater)
                    resource.GiveUp("a delegate opens it");
                else
                    Add(call.Operation, new(resource, Effect.Opens));
            }
        }
    }

    /// <summary>For what no summary describes: a library's method, or an object that is made to close a pair.</summary>
    public void AddOthers(IOperation call, Resource[] resources)
    {
        if (call is IVariableDeclaratorOperation { Symbol: var local, Parent.Parent.Parent: IUsingOperation or IUsingDeclarationOperation })
        {
            foreach (Resource resource in resources)
            {
                if (local.Is(resource.Holder) && !resource.Pair.CanBeAbandoned)
                    Add(call, new(resource, Effect.Closes));
            }
        }

        if (call.Callee() is not { } callee || around.Analysis.Table.HalvesOf(call).Count > 0 && callee.Name != "Dispose")
            return;
        foreach (Resource resource in resources)
        {
            if (EffectOf(call, callee, resource) is var effect and not Effect.None)
                Add(call, new(resource, effect));
        }
    }

    /// <summary>A likely exception that skips a close which the function makes whenever it returns.</summary>
    private static Location? ThrowBefore(Change close, Summary summary) =>
        summary.Outcomes.All(outcome => outcome.Throws || outcome.Changes.Contains(close))
            ? summary.Outcomes.FirstOrDefault(outcome => outcome.Risk >= Risk.Likely && !outcome.Changes.Contains(close))?.ThrownAt
            : null;

    private Effect EffectOf(IOperation call, IMethodSymbol callee, Resource resource)
    {
        // Disposing ends most pairs with their object, but a lock that can be abandoned outlives its handle.
        bool disposes = callee.Name == "Dispose" || (callee.Name == "Close" && !sites.Member.Sources.Owns(callee));
        if (disposes && sites.Names(call.Instance(), resource))
            return resource.Pair.CanBeAbandoned ? Effect.None : Effect.Closes;
        if (call is IObjectCreationOperation && IsGuardMadeAhead(call, resource))
            return Effect.None;
        if (call is IObjectCreationOperation && MakesCloser(call, resource))
            return Effect.Entrusts;

        // What is made from a lock and can be disposed is there to release it.
        bool mayBeCloser = call.Type is { SpecialType: SpecialType.None or SpecialType.System_IDisposable } && !call.Arguments().IsEmpty;
        if (mayBeCloser && IsMadeFrom(call, resource))
            return Effect.Entrusts;
        return sites.Member.Sources.Owns(callee) ? Effect.None : _foreign.Of(call, callee, resource);
    }

    /// <summary>A guard that is made before the lock is taken, and then only returned, can close nothing within the body.</summary>
    private bool IsGuardMadeAhead(IOperation creation, Resource resource) =>
        creation.StoredIn() is ILocalSymbol guard
        && resource.Opens.TrueForAll(open => open.Syntax.SpanStart > creation.Syntax.Span.End)
        && sites.Member.UsesOf(guard).Any(use => use.Consumer() is IReturnOperation)
        && sites.Member.UsesOf(guard).All(use => use is IVariableDeclaratorOperation
            || use.Consumer() is IReturnOperation or IFieldReferenceOperation);

    private bool IsMadeFrom(IOperation call, Resource resource) =>
        resource.Pair.Has(PairOptions.Lock)
        && resource.Path is not { Root: PathRoot.This, Members.IsEmpty: true }
        && call.Arguments().Any(argument => sites.Names(argument.Value, resource))
        && call.Type.IsDisposable()
        && !call.Type.IsTask()
        && !resource.Opens.Exists(open => open.Operation == call);

    /// <summary>A guard that opens the pair itself closes only that.</summary>
    private bool MakesCloser(IOperation creation, Resource resource) =>
        resource.Opens.Count > 0
        && !sites.Sites.Exists(open => open.IsOpen && open.Operation == creation && open.Pair == resource.Pair)
        && !creation.Type.Is(sites.Body.Owner.ContainingType)
        && around.Analysis.Library.Of(creation) != Behaviour.Unwinds
        && GuardTypes.HasCloser(creation.Type, resource.Pair, around);

    private void Add(IOperation operation, MayChange change) => sites.PossibleChanges.AddTo(operation.Syntax, change);
}
