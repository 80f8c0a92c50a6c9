using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>One half of a pair, at one place in a body.</summary>
internal sealed class Site(bool isOpen, Resource resource, IOperation operation) : PairEvent
{
    public bool IsOpen { get; } = isOpen;

    public Resource Resource { get; } = resource;

    public Pair Pair => Resource.Pair;

    /// <summary>The call, without any await around it; for a setting, the write.</summary>
    public IOperation Operation { get; } = operation;

    public SyntaxNode Syntax => Operation.Syntax;

    /// <summary>The variable or field that takes or gives the token, the scope object or the saved setting.</summary>
    public ISymbol? Variable { get; set; }

    /// <summary>Equal for two opens that store their tokens in the very same place.</summary>
    public AccessPath? Slot { get; set; }

    /// <summary>For a setting, where in the source the value that belongs to this half was saved; -1 for none.</summary>
    public int SavedAt { get; set; } = -1;

    /// <summary>The expressions that name the lock or other receiver here.</summary>
    public IReadOnlyList<IOperation> Named { get; set; } = [];

    /// <summary>Other modes that a close can end.</summary>
    public IReadOnlyList<Pair> AlsoCloses { get; set; } = [];

    /// <summary>Where the half takes effect: the call, or the await or blocking wait around it.</summary>
    public IOperation Completion { get; set; } = operation;

    /// <summary>The <c>ref bool</c> of an open, or the token that is passed or given back through a parameter.</summary>
    public IArgumentOperation? Argument { get; set; }

    /// <summary>The field that a helper keeps the token in, or takes it from.</summary>
    public AccessPath? TokenPath { get; set; }

    /// <summary>The object or argument at a helper's call through which it reaches the lock, if any.</summary>
    public IOperation? Through { get; set; }

    /// <summary>The timeout and the cancellation token of an open.</summary>
    public (IOperation? Timeout, IOperation? Token) Limits { get; set; }

    /// <summary>For the start of a transaction, the scope that it keeps open.</summary>
    public PairOptions Covers { get; set; }

    public SiteTraits Traits { get; set; }

    /// <summary>Whether a restore is given a constant in place of the flags that were saved.</summary>
    public bool RestoresConstant => !IsOpen && Pair.IsReclaimScope && Argument?.Value.ConstantValue.HasValue == true;

    public bool Is(SiteTraits traits) => (Traits & traits) != 0;

    public bool CanEnd(Resource open) => open == Resource || (open.Group == Resource.Group && AlsoCloses.Contains(open.Pair));

    /// <summary>One guard object stands for all that its helper has opened.</summary>
    public bool SharesTokenWith(Site? other) =>
        other == this || (other?.Completion == Completion && Is(SiteTraits.ScopeObject) && other.Is(SiteTraits.ScopeObject));

    public override string ToString() => $"{(IsOpen ? "opens" : "closes")} {Pair.Name} on {Resource.Path}";
}

[Flags]
internal enum SiteTraits
{
    None = 0,

    /// <summary>An open that can report failure in its result.</summary>
    CanFail = 1 << 0,

    /// <summary>An open that can throw before it succeeds, as it takes a cancellation token or a timeout.</summary>
    CanThrow = 1 << 1,

    /// <summary>An open that never waits: a try with no timeout, or a zero one.</summary>
    NeverBlocks = 1 << 2,

    /// <summary>An open that returns a token, or a close that takes one.</summary>
    HasToken = 1 << 3,

    /// <summary>The creation or the disposal of a scope object.</summary>
    ScopeObject = 1 << 4,

    /// <summary>An open whose token is thrown away.</summary>
    Discarded = 1 << 5,

    /// <summary>A call to a method of the user's that makes the half.</summary>
    Helper = 1 << 6,

    /// <summary>Written in a local function, and reached through a call to it.</summary>
    Inlined = 1 << 7,

    /// <summary>A close that the compiler writes for a <c>using</c>.</summary>
    Implicit = 1 << 8,

    /// <summary>An open that gives true whenever it returns.</summary>
    AlwaysSucceeds = 1 << 9,

    /// <summary>An open that other code can close: a lambda has its token, or a <c>using</c> around it unwinds it.</summary>
    Captured = 1 << 10,

    /// <summary>A try that gives up after a while, or a wait whose timeout the caller picks.</summary>
    MayNotBlock = 1 << 11,

    /// <summary>A write-back of the value that was saved from another setting.</summary>
    OtherSetting = 1 << 12,

    /// <summary>A helper that does other work too, so that a fix must not change when it runs.</summary>
    DoesMore = 1 << 13,

    /// <summary>A close that a helper makes only when it throws.</summary>
    OnlyOnFailure = 1 << 14,

    /// <summary>A helper's close that leaves the variable with its token as it was.</summary>
    KeepsToken = 1 << 15,
}
