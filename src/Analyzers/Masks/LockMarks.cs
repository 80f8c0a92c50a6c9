using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Masks;

/// <summary>
/// The variables that hold a lock which reclaim takes. A <c>[ReclaimLock]</c> speaks of the object, so it also counts
/// for the variables that the object comes from, and for those that it is handed to. Immutable.
/// </summary>
internal sealed class LockMarks
{
    private readonly Dictionary<ISymbol, Restriction> _levels = new(SymbolEqualityComparer.Default);
    private readonly List<SyntaxNode> _mentions = [];

    private LockMarks()
    {
    }

    /// <param name="marked">Every symbol that has the attribute.</param>
    /// <param name="sources">The compilation.</param>
    /// <param name="dispatch">Its calls.</param>
    /// <param name="cancel">Stops the search.</param>
    public LockMarks(ISymbol[] marked, SourceBodies sources, Dispatch dispatch, CancellationToken cancel)
    {
        Origins origins = new(sources, cancel);
        IEnumerable<IGrouping<Restriction, ISymbol>> levels = marked
            .Where(symbol => symbol is IFieldSymbol or IPropertySymbol)
            .GroupBy(Allocations.NeededUnder)
            .OrderBy(level => level.Key);
        foreach (IGrouping<Restriction, ISymbol> level in levels)
        {
            ISymbol[] seeds = [.. level.SelectMany(origins.Behind), .. level.SelectMany(DeclaredAbove).Where(sources.Owns)];
            Spread spread = new Spread(sources, dispatch, cancel).From(seeds, []);
            foreach (ISymbol holder in spread.Holders)
                _levels[holder] = level.Key;
            _mentions.AddRange(spread.Names);
        }
    }

    public static LockMarks None { get; } = new();

    /// <summary>The names that may stand for such a lock.</summary>
    public IReadOnlyList<SyntaxNode> Mentions => _mentions;

    /// <summary>The fields, properties and types that have the attribute, here and in other projects.</summary>
    public static ISymbol[] Find(SourceBodies sources, ISymbol[] foreign, CancellationToken cancel)
    {
        Usages usages = new(sources, cancel);
        IEnumerable<ISymbol> own = usages.Of(["ReclaimLock", "ReclaimLockAttribute"])
            .Where(name => name.Qualified().Parent is AttributeSyntax)
            .SelectMany(usages.DeclaredWith)
            .Select(symbol => symbol is IParameterSymbol parameter ? usages.PropertyOf(parameter) ?? symbol : symbol);
        return [.. own.Concat(foreign).Where(Allocations.IsReclaimLock)];
    }

    /// <summary>The scope that allocations need under the lock in this variable; none if reclaim is not said to take it.</summary>
    public Restriction Of(ISymbol? holder) =>
        holder is not null && _levels.TryGetValue(holder, out Restriction level) ? level : Allocations.NeededUnder(holder);

    /// <summary>The properties of interfaces and base classes through which a marked one is read.</summary>
    private static IEnumerable<ISymbol> DeclaredAbove(ISymbol marked) =>
        ((marked as IPropertySymbol)?.GetMethod?.AndDeclarationsAbove() ?? []).Skip(1)
            .Select(getter => getter.AssociatedSymbol?.OriginalDefinition)
            .OfType<ISymbol>();
}
