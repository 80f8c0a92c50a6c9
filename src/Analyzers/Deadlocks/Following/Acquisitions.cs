using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Describes the opens and the <c>lock</c> statements of one body as acquisitions.</summary>
internal sealed class Acquisitions(BodySites sites)
{
    public const PairOptions OfLockStatement = PairOptions.Lock | PairOptions.Thread | PairOptions.Reentrant;

    private const PairOptions Reentrancy = PairOptions.Reentrant | PairOptions.NonReentrant;

    private readonly Dictionary<object, Acquisition> _made = [];

    /// <summary>Where the opens of one pair disagree on re-entry, a helper does not tell which it has used.</summary>
    public static Acquisition Of(Pair pair, AccessPath path, IOperation call) =>
        new(path, (pair.Options & Reentrancy) == Reentrancy ? pair.Options & ~Reentrancy : pair.Options, call)
        {
            Mode = pair.Name,
            IsMonitor = pair.IsMonitor,
        };

    public Acquisition Of(ILockOperation statement)
    {
        if (_made.TryGetValue(statement, out Acquisition? known))
            return known;
        IOperation locked = statement.LockedValue;
        return _made[statement] = new(PathOf(locked, sites.Paths.Of(locked)), OfLockStatement, locked)
        {
            IsMonitor = !locked.Unwrap().Type.IsNamed("Threading", "Lock"),
        };
    }

    public Acquisition Of(Site open)
    {
        if (_made.TryGetValue(open, out Acquisition? known))
            return known;
        Acquisition made = Of(open.Pair, PathOf(open.Through ?? open.Resource.Receiver, open.Resource.Path), open.Operation);
        if (open.Is(SiteTraits.Helper))
            return _made[open] = made;

        PairOptions options = sites.Around.Analysis.Table.HalvesOf(open.Operation)
            .Where(half => half.Role == Role.Open && half.Pair == open.Pair)
            .Aggregate(PairOptions.None, (all, half) => all | half.Line.Options);
        bool isKeyed = (options & PairOptions.Keyed) != 0;
        return _made[open] = made with
        {
            Options = options,
            Path = isKeyed ? sites.Paths.Of(open.Operation.Instance()) ?? made.Path : made.Path,
            Key = isKeyed ? open.Operation.Arguments().FirstOrDefault(argument => argument.Parameter?.Ordinal == 0)?.Value : null,
        };
    }

    /// <summary>One lock of an array has the class of the array, and is not known to be any other.</summary>
    private AccessPath PathOf(IOperation? locked, AccessPath? path)
    {
        if (path is { Members.IsEmpty: false } or { Root: PathRoot.This } or { Variable: IParameterSymbol })
            return path;
        return CriticalSections.Holder(locked, sites.Member) is IFieldSymbol { Type: IArrayTypeSymbol } array
            ? new(PathRoot.Unknown, ImmutableArray.Create<ISymbol>(array))
            : path ?? Frame.Unknown;
    }
}
