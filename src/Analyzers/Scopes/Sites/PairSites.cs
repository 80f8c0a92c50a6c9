using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Makes the sites of one pair that is not a setting: which receiver, which token, and how it can fail.</summary>
internal sealed class PairSites
{
    private readonly BodySites _sites;
    private readonly Pair _pair;
    private readonly IMethodSymbol[] _opens, _closes;

    private PairSites(BodySites sites, HalfUse[] uses)
    {
        (_sites, _pair) = (sites, uses[0].Half.Pair);
        _opens = Methods(Role.Open);
        _closes = Methods(Role.Close);

        IMethodSymbol[] Methods(Role role) =>
            uses.Where(use => use.Half.Role == role)
                .Select(use => use.Operation.Callee())
                .OfType<IMethodSymbol>()
                .Distinct<IMethodSymbol>(SymbolEqualityComparer.Default)
                .ToArray();
    }

    public static void Add(BodySites sites, HalfUse[] uses)
    {
        PairSites maker = new(sites, uses);
        foreach (HalfUse use in uses)
        {
            if (use.Half.Role == Role.Open)
                maker.AddOpen(use);
            else if (use.Half.Role == Role.Close)
                maker.AddClose(use);
            else if (maker.ResourceOf(use, []) is { } resource)
                sites.Queries[use.Operation.Syntax] = new(resource, use.Half.Role == Role.Held);
        }
    }

    private static bool Has(HalfUse use, PairOptions options) => (use.Half.Line.Options & options) != 0;

    private static IEnumerable<IParameterSymbol> OwnParameters(IMethodSymbol method) =>
        method.Parameters.Skip(method.IsExtensionMethod ? 1 : 0);

    private static ITypeSymbol? TokenType(IMethodSymbol open) =>
        open.ReturnType.Awaited() is { } result && !result.IsBoolean()
            ? result
            : open.Parameters.FirstOrDefault(each => each.RefKind == RefKind.Out && !each.Type.IsBoolean())?.Type;

    private void AddOpen(HalfUse use)
    {
        if ((_pair.IsSilent ? _sites.ResourceFor(_pair, null) : ResourceOf(use, _closes)) is not { } resource)
            return;
        Site site = _sites.Add(true, resource, use.Operation);
        site.Named = Naming(use, _closes);
        if (use.Half.IsAttributed && _pair.Has(PairOptions.Strict))
            site.Traits |= SiteTraits.Helper;
        if (_pair.IsSilent)
        {
            site.Traits |= SiteTraits.HasToken | SiteTraits.ScopeObject;
            site.Variable = site.Completion.StoredIn();
            return;
        }

        Completions.Find(site);
        Failures.Describe(site, use.Half.Line.Options, _sites.Member, _sites.Cancel);
        if (use.Half.Line.Unless is { } flag && Failures.MayBeSwitchedOff(site, flag))
            resource.GiveUp($"its open may be given '{flag}'");
        if (TokenType(use.Operation.Callee()!) is not { } token)
            return;
        bool isTaken = _closes.Any(close => OwnParameters(close).Any(parameter => parameter.Type.Is(token)));
        bool isScope = Has(use, PairOptions.Scope) || (!isTaken && token.IsDisposable()
            && (use.Half.IsAttributed || _pair.Definitions.Exists(line => line.Close.Member is "Dispose" or "DisposeAsync")));
        if (isScope || Has(use, PairOptions.Token) || _pair.Has(PairOptions.Strict) || (use.Half.IsAttributed && isTaken))
            DescribeToken(site, isScope);
    }

    private void DescribeToken(Site site, bool isScope)
    {
        if (site.Operation.Callee()!.ReturnType.Awaited() is { } result && !result.IsBoolean())
        {
            // Dropping the object is how a pair that also has a plain close is meant to be used with that close.
            bool hasPlainClose =
                _pair.Definitions.Exists(line => (line.Options & PairOptions.Scope) == 0 && line.Close.Member is not ("Dispose" or ""));
            Tokens.Describe(site, isScope && !(hasPlainClose && Tokens.IsDiscarded(site)), _sites);
            return;
        }

        site.Traits |= isScope ? SiteTraits.HasToken | SiteTraits.ScopeObject : SiteTraits.HasToken;
        site.Argument = site.Operation.Arguments()
            .First(argument => argument.Parameter is { RefKind: RefKind.Out } token && !token.Type.IsBoolean());
        site.Variable = site.Argument.Value.Variable();
        Tokens.DescribeVariable(site);
    }

    private void AddClose(HalfUse use)
    {
        IMethodSymbol? close = use.Operation.Callee();
        if (close is null
            || Has(use, PairOptions.Scope)
            || (close.Name is "Dispose" or "DisposeAsync" && !_opens.Any(open => open.ContainingType.Is(close.ContainingType))))
            return;

        // One call that closes several modes is one site, of the mode that lists it first.
        Pair[] modes = _sites.Member.BodyOf(use.Operation).Halves is var all && _pair.Has(PairOptions.Lock) && _pair.Definitions.Count > 1
            ? all.Where(other => other.Operation == use.Operation && other.Half.Role == Role.Close)
                .Select(other => other.Half.Pair)
                .ToArray()
            : [_pair];
        if (modes[0] != _pair || ResourceOf(use, _opens) is not { } resource)
            return;
        Site site = _sites.Add(false, resource, use.Operation);
        site.Named = Naming(use, _opens);
        site.AlsoCloses = modes.Skip(1).ToArray();
        Completions.Find(site);
        if (use.Half.IsAttributed && _pair.Has(PairOptions.Strict))
            site.Traits |= SiteTraits.Helper;

        site.Argument = TokenArgument(use);
        site.Variable = site.Argument?.Value.Variable();
        if (site.Argument is not null)
            site.Traits |= SiteTraits.HasToken;
        else if (use.Operation.Arguments()
            .Any(argument => argument.Parameter?.Type.IsInteger() == true
                && argument.Value.Number() != 1
                && argument.Value != KeyArgument(use, _opens)
                && !IsMode(argument.Parameter)))
            resource.GiveUp("its close takes a count");
    }

    /// <summary>A mode that the open takes too says how the pair is held, not how often it is closed.</summary>
    private bool IsMode(IParameterSymbol parameter) => parameter.Ordinal > 0
        && _opens.Any(open => open.Parameters.ElementAtOrDefault(parameter.Ordinal)?.Type.Is(parameter.Type) == true);

    private IArgumentOperation? TokenArgument(HalfUse use)
    {
        IArgumentOperation[] arguments = use.Operation.Arguments()
            .Where(argument => OwnParameters(use.Operation.Callee()!).Contains(argument.Parameter, SymbolEqualityComparer.Default))
            .ToArray();
        IArgumentOperation? fitting = arguments.LastOrDefault(argument => _opens.Any(open => argument.Parameter!.Type.Is(TokenType(open))));
        if (use.Half.IsAttributed)
            return fitting ?? (_pair.Has(PairOptions.Strict | PairOptions.Token)
                ? arguments.LastOrDefault(argument => argument.Parameter!.Type.IsInteger())
                : null);
        return Has(use, PairOptions.Token) ? fitting ?? arguments.LastOrDefault() : null;
    }

    private Resource? ResourceOf(HalfUse use, IMethodSymbol[] counterparts)
    {
        // Scopes belong to the thread or the flow, whatever object a wrapper is called on.
        if (_pair.IsReclaimScope)
            return _sites.ResourceFor(_pair, null);
        return _sites.ResourceFor(_pair, Receiver(use), KeyArgument(use, counterparts));
    }

    private static IOperation? Receiver(HalfUse use) =>
        use.Operation.Callee() is { IsExtensionMethod: true }
            ? use.Operation.Arguments().FirstOrDefault()?.Value
            : use.Operation.Instance();

    private IOperation[] Naming(HalfUse use, IMethodSymbol[] counterparts)
    {
        if (_pair.IsSilent || _pair.IsReclaimScope)
            return [];
        IOperation? receiver = Receiver(use);
        IOperation? named = receiver is IConditionalAccessInstanceOperation instance ? instance.Accessed() : receiver;
        return [.. new[] { named, KeyArgument(use, counterparts) }.OfType<IOperation>()];
    }

    /// <summary>The first argument, if it says which of many is meant, as Monitor's does.</summary>
    private IOperation? KeyArgument(HalfUse use, IMethodSymbol[] counterparts)
    {
        if (use.Operation.Callee() is not { } method || OwnParameters(method).FirstOrDefault() is not { } first || first.Type.IsBoolean()
            || first.RefKind == RefKind.Out
            || first.Type.Name is "CancellationToken" or "TimeSpan"
            || _opens.Any(open => first.Type.Is(TokenType(open)) && use.Half.Role == Role.Close))
        {
            return null;
        }

        bool isKey = counterparts.Length == 0
            ? method.IsStatic && !method.IsExtensionMethod && _pair.Has(PairOptions.Lock) && !first.Type.IsInteger()
            : counterparts.All(other =>
                OwnParameters(other).FirstOrDefault() is { } twin
                    && twin.Type.Is(first.Type)
                    && (!first.Type.IsInteger() || twin.Name == first.Name));
        return isKey ? use.Operation.Arguments().FirstOrDefault(argument => argument.Parameter?.Ordinal == first.Ordinal)?.Value : null;
    }
}
