using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>
/// Finds the functions that can enter reclaim, from the allocations upwards: first the members that spell a pool or a
/// mask, then those that spell a function found so far. No other member is bound.
/// </summary>
internal sealed class RenterSearch(Activities activities, Restriction level, CancellationToken cancel)
{
    /// <summary>The methods that the compiler calls for a statement or an initializer.</summary>
    private static readonly string[] CalledUnnamed =
        ["Dispose", "DisposeAsync", "GetEnumerator", "GetAsyncEnumerator", "MoveNext", "MoveNextAsync", "Current", "Deconstruct", "Add"];

    private readonly ScopeAnalysis _analysis = activities.Analysis;
    private readonly Usages _usages = new(activities.Analysis.Sources, cancel);
    private readonly Dictionary<IMethodSymbol, Chain> _chains = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _delegates = new(SymbolEqualityComparer.Default);
    private readonly HashSet<IMethodSymbol> _sequences = new(SymbolEqualityComparer.Default);
    private readonly List<Member> _members = [];
    private readonly List<SyntaxNode> _next = [];
    private ReclaimSearch? _search;
    private bool _isComplete = true;
    private bool _hasUnnamed;

    /// <param name="words">The names of masks, and of the methods that say that they allocate.</param>
    public Renters Run(IEnumerable<string> words)
    {
        _next.AddRange(_analysis.Facts.Pools.Mentions.Concat(_usages.Of(words)));
        while (_next.Count > 0)
        {
            SyntaxNode[] round = [.. _next.Select(CodeUnits.Around).OfType<SyntaxNode>().Distinct()];
            _next.Clear();
            foreach (SyntaxNode code in round)
                Examine(code);
        }

        return new(level, _chains, [.. _members.Distinct().SelectMany(member => member.Bodies)], _isComplete);
    }

    private void Examine(SyntaxNode code)
    {
        cancel.ThrowIfCancellationRequested();
        try
        {
            if (CodeUnits.Bind(code, _analysis.Sources, cancel) is not { } operation
                || !operation.DescendantsAndSelf().Any(MayLeadToReclaim))
            {
                return;
            }

            if (code is PrimaryConstructorBaseTypeSyntax)
                _isComplete = false;
            else if (_analysis.MemberAround(operation, cancel) is { } member)
                Examine(member);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // One body must not cost the project its checks. A rule that needs this one meets the failure, and reports it.
            _isComplete = false;
        }
    }

    private void Examine(Member member)
    {
        foreach (Body body in Enumerable.Reverse(member.Bodies))
        {
            IEnumerable<IMethodSymbol> functions = body.Method is { } own
                ? ImmutableArray.Create(own)
                : body.Owner.ContainingType.InstanceConstructors;
            foreach (IMethodSymbol function in functions)
                Examine(function.Definition());
        }

        _members.Add(member);
        IEnumerable<ISymbol> stores =
            from creation in member.Bodies.SelectMany(body => body.Operations).OfType<IDelegateCreationOperation>()
            where Delegates.FunctionOf(creation) is { } function && _chains.ContainsKey(function)
            from storage in new StoredDelegates(_analysis.Sources, _analysis.Dispatch, cancel).HoldersOf(creation)
            select storage;
        _next.AddRange(stores.Where(_delegates.Add).SelectMany(_usages.MayName));

        // What it only puts together runs in the caller that enumerates it.
        if (member.Root.Method is { } maker && LazySequences.MayBeLazy(maker.ReturnType) && _sequences.Add(maker.Definition()))
            _next.AddRange(MayCall(maker));
    }

    private void Examine(IMethodSymbol first)
    {
        for (Queue<IMethodSymbol> pending = new([first]); pending.Count > 0;)
        {
            IMethodSymbol function = pending.Dequeue();
            if (_chains.ContainsKey(function) || ChainFrom(function) is not { } chain)
                continue;
            _chains[function] = chain;

            // The dead ends that it remembers may lead to this function.
            _search = null;
            _next.AddRange(MayCall(function));

            // A constructor that is not written has no name to find it by.
            IEnumerable<INamedTypeSymbol> heirs = function.MethodKind == MethodKind.Constructor
                ? _analysis.Dispatch.SubtypesOf(function.ContainingType)
                : [];
            foreach (IMethodSymbol constructor in heirs.SelectMany(type => type.InstanceConstructors))
                pending.Enqueue(constructor);
        }
    }

    private Chain? ChainFrom(IMethodSymbol function)
    {
        _search ??= new(activities, level)
        {
            MayAllocate = callee => callee.ContainingSymbol is not ITypeSymbol || _chains.ContainsKey(callee),
            Known = callee => _chains.TryGetValue(callee, out Chain? chain) ? chain : null,
        };
        return _search.From(function, KnownArguments.None, cancel);
    }

    private bool MayLeadToReclaim(IOperation operation)
    {
        if (operation is IDelegateCreationOperation)
            return Delegates.FunctionOf(operation) is { } function && _chains.ContainsKey(function);
        if ((operation.Callee() ?? operation.HiddenCallee()) is not { } callee)
            return _hasUnnamed && operation is IUsingOperation or IUsingDeclarationOperation or IForEachLoopOperation;
        return Allocations.TakesMask(operation)
            || Allocations.UsesFullMask(operation)
            || _analysis.Facts.Pools.RentsThrough(operation)
            || (_delegates.Count > 0 && StoredDelegates.RunBy(operation) is not null)
            || Allocations.MayReclaim(callee)
            || _analysis.Facts.HasMarkedImplementation(callee, null)
            || _analysis.Dispatch.TargetsOf(operation).Any(MayRent);
    }

    private bool MayRent(IMethodSymbol target) =>
        _chains.ContainsKey(target) || _sequences.Contains(target) || Allocations.HasOwnMayReclaim(target);

    private IEnumerable<SyntaxNode> MayCall(IMethodSymbol function)
    {
        if (function.ContainingSymbol is not ITypeSymbol)
            return [];
        if (function.MethodKind == MethodKind.Constructor)
            return _usages.MayConstruct(function.ContainingType);

        bool isNamed = function.MethodKind is not (MethodKind.UserDefinedOperator or MethodKind.Conversion)
            && function.AssociatedSymbol is not IPropertySymbol { IsIndexer: true }
            && !CalledUnnamed.Contains(function.SpelledName());
        if (isNamed)
            return _usages.MayName(function);

        // Its callers are in the files that spell its type, or a member that gives one.
        _hasUnnamed = true;
        string[] types =
            [.. function.AndDeclarationsAbove().Where(_analysis.Sources.Owns).Select(declared => declared.ContainingType.Name)];
        IEnumerable<string> givers = _usages.Of(types)
            .SelectMany(_usages.DeclaredWith)
            .Where(member => member is not IParameterSymbol and not ILocalSymbol && member.DeclaredAccessibility != Accessibility.Private)
            .Select(member => member.Name);
        return types.Union(givers)
            .SelectMany(_usages.FilesThatSpell)
            .Distinct()
            .SelectMany(tree => tree.GetRoot(cancel).DescendantNodes(node => !node.HasCode()).Where(node => node.HasCode()));
    }
}
