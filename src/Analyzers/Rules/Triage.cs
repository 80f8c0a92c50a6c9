using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Rules;

/// <summary>The cheap tests that keep nearly every body from being walked.</summary>
internal sealed class Triage
{
    private readonly ScopeAnalysis _analysis;
    private readonly HelperTable _helpers;
    private readonly ShrinkerReach _shrinkers;
    private readonly NameIndex _names;
    private readonly Places _unmarked;
    private readonly Places _suspects;
    private readonly Places _disposals;
    private readonly bool _hasLibrary;

    /// <param name="analysis">The compilation.</param>
    /// <param name="helpers">Its helpers.</param>
    /// <param name="shrinkers">What its shrinkers run.</param>
    /// <param name="suspects">The calls that may rent under a lock which reclaim waits for.</param>
    /// <param name="libraryNames">The names by which it can use the runtime library.</param>
    public Triage(ScopeAnalysis analysis, HelperTable helpers, ShrinkerReach shrinkers, Places suspects, IEnumerable<string> libraryNames)
    {
        (_analysis, _helpers, _shrinkers, _suspects) = (analysis, helpers, shrinkers, suspects);
        _unmarked = analysis.Facts.HeldUnmarked();
        _disposals = new(
            from helper in helpers.All
            where GuardTypes.IsDisposal(helper.Key) && helper.Value.AllChanges.Any(change => change.Pair.Has(PairOptions.Lock))
            from place in helper.Key.Locations
            select place);
        _hasLibrary = analysis.Table.Uses(LibraryUse.Masks);
        IEnumerable<string> everywhere = analysis.Table.Triggers.Concat(Library.TypesThat(Behaviour.Owns)).Concat(libraryNames);
        IEnumerable<(string, SyntaxTree?)> ofHelpers =
            from helper in helpers.All
            where helper.Value.Exact.Any(change => change.Kind == ChangeKind.Opens || change.Pair.Has(PairOptions.Strict))
            where !GuardTypes.IsDisposal(helper.Key)
            from tree in analysis.Sources.TreesThatCanCall(helper.Key)
            select (helper.Key.SpelledName(), tree);
        _names = new(everywhere.Select(name => (name, (SyntaxTree?)null)).Concat(ofHelpers));
    }

    /// <summary>Whether a walk could find fault with the body's pairs, or suggest a block for one.</summary>
    public static bool HasPairs(BodySites sites)
    {
        Body body = sites.Body;
        if (sites.Sites.Exists(site => site.Pair.IsReclaimScope && !site.Pair.IsSilent))
            return true;
        if (OwnedLocks.In(sites).Any() || UnawaitedGuards.In(sites).Any())
            return true;
        if (!sites.Sites.Exists(site =>
            !site.Pair.IsSilent && (site.IsOpen || site.Pair.Has(PairOptions.Strict) || GuardTypes.IsDisposal(body.Owner))))
            return false;

        if (sites.Resources.All(resource => OnlyCountsEvents(resource, sites)))
            return false;

        bool mayBeLockStatement = sites.Sites.Exists(site =>
            !site.Is(SiteTraits.Helper) && site.Operation.Callee()?.Name == "Enter" && site.Pair.IsBehindLockStatement);
        bool maySuspend = (body.IsAsync || body.IsIterator) && sites.Sites.Exists(site => site.Pair.Has(PairOptions.Thread));
        return mayBeLockStatement || maySuspend || !Neatness.IsNeat(sites);
    }

    public static bool IsCode(IOperation root) =>
        root is IMethodBodyBaseOperation or IBlockOperation or IFieldInitializerOperation or IPropertyInitializerOperation;

    /// <param name="root">The code of one member.</param>
    /// <param name="explains">Whether silences are explained, as that of a member which only closes.</param>
    /// <param name="cancel">Stops the search.</param>
    public bool MayMatter(IOperation root, bool explains, CancellationToken cancel)
    {
        if (!IsCode(root))
            return false;

        if (_suspects.IsAnyIn(root.Syntax))
            return true;
        if (!explains && !IsNamedIn(root.Syntax, cancel))
            return false;

        List<HalfUse> halves = [];
        foreach (IOperation each in root.Descendants())
        {
            if ((MayMatter(each, halves) && (explains || !IsOnSignal(each, cancel))) || _analysis.Facts.Transactions.IsTouchedBy(each))
                return true;
        }

        return false;
    }

    /// <summary>The test that needs no binding.</summary>
    public bool IsNamedIn(SyntaxNode code, CancellationToken cancel)
    {
        // The type of a field tells what "new(…)" makes.
        SyntaxNode text = code.Parent is VariableDeclaratorSyntax { Parent: { } declaration } ? declaration : code;
        return _names.IsAnyIn(text, cancel)
            || _shrinkers.ReachesInto(text)
            || _unmarked.IsAnyIn(text)
            || _suspects.IsAnyIn(text)
            || _disposals.IsAnyIn(text);
    }

    /// <summary>Whether a mask or reclaim rule could apply, so that the walk must note what is open at each call.</summary>
    public bool WantsCalls(BodySites sites)
    {
        Body body = sites.Body;
        if (!_hasLibrary)
            return false;
        if (_suspects.IsAnyIn(body.Operation.Syntax))
            return true;
        if (body.Operations.Exists(IsRestrictedMask) || body.Operations.Exists(_analysis.Facts.Transactions.IsTouchedBy))
            return true;

        Site[] opens = [.. sites.Sites.Where(site => site.IsOpen && site.Pair.Has(PairOptions.Lock))];
        IOperation[] locked = [.. body.LockStatements.Select(statement => statement.LockedValue)];
        return opens.Any(open => CriticalSections.Of(open, body.Member).Needs != Restriction.None || _shrinkers.PathsTo(open.Syntax).Any())
            || locked.Any(each =>
                CriticalSections.Of(each, each.Syntax, body.Member).Needs != Restriction.None || _shrinkers.PathsTo(each.Syntax).Any())
            || body.Operations.Exists(HandsOverDelegate);
    }

    /// <summary>A semaphore that starts at 0 is no pair, and other code answers a lone wait on one that guards nothing.</summary>
    private static bool OnlyCountsEvents(Resource resource, BodySites sites)
    {
        if (!resource.Pair.Has(PairOptions.Signal) || resource.Opens.Exists(open => open.Is(SiteTraits.ScopeObject)))
            return false;
        bool onlyWaits = resource.Closes.Count == 0
            && sites.PossibleChanges.Count == 0
            && !resource.Opens.Exists(open => open.Operation.IsInCleanUp());
        return onlyWaits ? !LockObjects.IsToBeGivenBack(resource, sites) : LockObjects.IsSignal(resource, sites);
    }

    private bool IsOnSignal(IOperation call, CancellationToken cancel) =>
        _analysis.Table.HalvesOf(call) is [{ Pair: var pair }]
        && pair.Has(PairOptions.Signal)
        && LockObjects.InitialStates(call.Instance().Variable(), _analysis.Sources, cancel).Contains(0);

    private static bool IsRestrictedMask(IOperation operation) =>
        operation is IArgumentOperation argument && Allocations.IsMask(argument) && argument.Value.Number() != MaskBits.Kernel.Set.Min;

    /// <summary>The callee may wait for a lock that a shrinker gives it along with the delegate.</summary>
    private bool HandsOverDelegate(IOperation operation) =>
        operation is IArgumentOperation { Parameter: { Type.TypeKind: TypeKind.Delegate } parameter, Parent: { } call }
        && _shrinkers.PathsTo(call.Syntax).Any()
        && _analysis.Sources.Owns(parameter);

    private bool MayMatter(IOperation operation, List<HalfUse> halves)
    {
        switch (operation.Kind)
        {
            case OperationKind.Invocation or OperationKind.PropertyReference or OperationKind.FieldReference or OperationKind.ObjectCreation
                or OperationKind.Await:
                halves.Clear();
                _analysis.Halves.Collect(operation, halves);
                return halves.Exists(use => use.Half.Role == Role.Close || !use.Half.Pair.Has(PairOptions.Value))
                    || (operation.Callee() is { } callee && _analysis.Sources.Owns(callee) && IsHelper(callee))
                    || OwnedLocks.IsMadeBy(operation, _analysis.Library);
            case OperationKind.Argument:
                return _hasLibrary && (IsRestrictedMask(operation) || HandsOverDelegate(operation));
            default:
                return _hasLibrary && operation.Kind == OperationKind.Lock;
        }
    }

    private bool IsHelper(IMethodSymbol callee) =>
        _helpers.MayBeHelper(callee.SpelledName()) && (callee.IsOverridable() || !_helpers.Of(callee).IsNeutral);
}
