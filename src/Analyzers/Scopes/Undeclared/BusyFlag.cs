using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A field or a property that is set while work runs, and is tested to keep other work out.</summary>
/// <param name="flag">The field or property.</param>
/// <param name="writes">Where the body assigns it, in source order.</param>
internal sealed class BusyFlag(ISymbol flag, IOperation[] writes) : UndeclaredPair
{
    private readonly Pair _pair = PairOf(Basis.BusyFlag, flag.Name, flag.Name, flag.Name, PairOptions.Value);

    /// <summary>The value that means "busy".</summary>
    private bool Busy => Written(writes[0]) == true;

    public static BusyFlag? Of(ISymbol member, IOperation[] uses)
    {
        IOperation[] writes = Array.FindAll(uses, use => use.IsChanged());
        bool?[] values = [.. writes.Select(Written).Distinct()];
        return values is [not null, not null] ? new(member, writes) : null;
    }

    public override void AddTo(BodySites sites)
    {
        foreach (IOperation write in writes)
        {
            // Every write stands for the one value at rest, as if that had been saved on entry.
            if (sites.ResourceFor(_pair, write.Instance()) is { } resource)
                sites.Add(Written(write) == Busy, resource, write.Parent!).SavedAt = sites.Body.Operation.Syntax.SpanStart;
        }
    }

    protected override string? FindExcuse(Resource resource, BodySites sites)
    {
        OtherUses others = new(flag, sites);
        SimpleNameSyntax[] names = [.. flag.DeclaredAccessibility == Accessibility.Private ? others.Nearby() : others.Anywhere()];
        if (!names.Any(name => (IsGuard(name, resource, others) || IsInGuardingProperty(name, resource, sites)) && others.Means(name)))
            return "nothing tests the flag to keep work out";
        bool IsSet(SimpleNameSyntax name) => Assigned(name) is { } value && IsLiteral(value, Busy);
        return names.Any(name => MayReset(name) && others.StandsAlone(name, names.Where(IsSet)) && others.MayMean(name))
            ? "other code resets the flag"
            : null;
    }

    private static bool? Written(IOperation write) =>
        write.IsWritten() && write.Parent is IAssignmentOperation { Value.ConstantValue.Value: bool value } ? value : null;

    private static ExpressionSyntax? Assigned(SimpleNameSyntax name) => name.Assignment()?.Right;

    private static bool IsLiteral(ExpressionSyntax value, bool truth) =>
        value.IsKind(truth ? SyntaxKind.TrueLiteralExpression : SyntaxKind.FalseLiteralExpression);

    private bool MayReset(SimpleNameSyntax name) => name.Qualified().Parent switch
    {
        ArgumentSyntax argument => !argument.RefOrOutKeyword.IsKind(SyntaxKind.None),
        { Parent: InitializerExpressionSyntax } => false,
        _ => Assigned(name) is { } value && !IsLiteral(value, Busy) && !OtherUses.RunsOnlyAtConstruction(name),
    };

    /// <summary>The <c>_busy</c> of <c>CanSave => !_busy</c>, where the body tests that property before it starts.</summary>
    private bool IsInGuardingProperty(SimpleNameSyntax name, Resource resource, BodySites sites) =>
        FlagTests.Decided(name, Busy) is ({ Parent: PropertyDeclarationSyntax property }, var value)
        && sites.Member.Sources.NamesIn(sites.Body.Operation.Syntax, property.Identifier.ValueText, sites.Cancel).Any(use =>
            FlagTests.Of(use, value) is { } test && resource.Opens.Exists(open => FlagTests.KeepsOut(test, open.Syntax)));

    /// <summary>
    /// A flag that is tested only elsewhere may be a result, as in <c>_valid = false; Check(); _valid = true;</c>.
    /// So there it counts only if it is set to true, and its own object quietly skips work for it, as an event handler does.
    /// </summary>
    private bool IsGuard(SimpleNameSyntax name, Resource resource, OtherUses others)
    {
        if (FlagTests.Of(name, Busy) is not { } test)
            return false;
        if (others.IsInBody(name))
            return resource.Opens.Exists(open => FlagTests.KeepsOut(test, open.Syntax));
        return Busy && Outline.LeftOf(name) is null or ThisExpressionSyntax && FlagTests.SkipsQuietly(test);
    }
}
