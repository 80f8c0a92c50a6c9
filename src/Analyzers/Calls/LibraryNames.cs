using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Collects the names by which code can use the runtime library, so that bodies which spell none can be passed over.</summary>
internal sealed class LibraryNames(SourceBodies sources, ISymbol[] foreign, CancellationToken cancel)
{
    /// <summary>How far a name is followed: an attribute, the type that has it, a subtype, a method that returns that.</summary>
    private const int MostRounds = 6;

    /// <summary>The methods that have <c>[Saves]</c> or <c>[Restores]</c>.</summary>
    public IEnumerable<string> OfMarkedHalves() =>
        DeclaredWith(["Saves", "Restores", "SavesAttribute", "RestoresAttribute"])
            .Concat(foreign.OfType<IMethodSymbol>().Where(method => Mark.On(method).Any()).Select(method => method.Name));

    /// <summary>All that can stand for a restricted mask, a lock that reclaim takes, or a transaction.</summary>
    public HashSet<string> OfMasksAndLocks()
    {
        IEnumerable<string> ofOthers = foreign.Where(member => IsMask(member) || IsLock(member)).Select(NameOf);
        HashSet<string> names = Closure(["Gfp", "ReclaimLock", "ReclaimLockAttribute", .. ofOthers]);

        // With "using static", a mask needs no type name.
        names.UnionWith(["NoFs", "NoIo", "Fs", "Io", "Reclaim"]);
        return names;
    }

    /// <summary>All by which a call can allocate without naming a pool: masks, and methods that say that they allocate.</summary>
    public IEnumerable<string> OfAllocations()
    {
        Usages usages = new(sources, cancel);
        IEnumerable<ISymbol> declared = usages.Of(["MayReclaim", "MayReclaimAttribute", "IgnoresGfpMask", "IgnoresGfpMaskAttribute"])
            .SelectMany(usages.DeclaredWith)
            .Concat(foreign.OfType<IMethodSymbol>().Where(method => Allocations.MayReclaim(method) || Allocations.IgnoresMask(method)));
        return Closure(["Gfp", .. foreign.Where(IsMask).Select(NameOf)], followsRunners: false)
            .Concat(["Kernel", "NoFs"])
            .Concat(declared.Select(NameOf));
    }

    private static string NameOf(ISymbol member) => member is IMethodSymbol method ? method.SpelledName() : member.Name;

    private static ITypeSymbol? TypeOf(ISymbol member) =>
        member is IMethodSymbol method ? method.ReturnType.Awaited() : member.VariableType();

    /// <summary>Whether it gives a mask, or passes one for a caller that leaves it out.</summary>
    private static bool IsMask(ISymbol member) =>
        Allocations.IsGfp(TypeOf(member)) || (member is IMethodSymbol method && method.Parameters.Any(IsOptionalMask));

    private static bool IsOptionalMask(IParameterSymbol parameter) =>
        parameter.IsOptional && Allocations.IsGfp(parameter.Type.WithoutNullable());

    private static bool IsLock(ISymbol member) =>
        Allocations.NeededUnder(member) != Restriction.None || Allocations.NeededUnder(TypeOf(member)) != Restriction.None;

    private HashSet<string> Closure(string[] fresh, bool followsRunners = true)
    {
        HashSet<string> names = [.. fresh];
        for (int round = 0; round < MostRounds && fresh.Length > 0; round++)
            fresh = [.. DeclaredWith(fresh, followsRunners).Where(names.Add)];
        return names;
    }

    /// <summary>The names of the declarations that have one of these words in their type, their attributes or their value.</summary>
    private List<string> DeclaredWith(string[] words, bool followsRunners = true)
    {
        NameIndex index = new(words);
        IEnumerable<SyntaxToken> uses = index.TokensIn(sources.Compilation, cancel);
        return [.. uses.SelectMany(word => NamesDeclaredWith(word, followsRunners))];
    }

    private static IEnumerable<string> NamesDeclaredWith(SyntaxToken word, bool followsRunners)
    {
        if (word.Parent is not SimpleNameSyntax name)
            return [];
        SyntaxNode? holder = name.Ancestors().FirstOrDefault(node =>
            node is StatementSyntax or ArrowExpressionClauseSyntax or ParameterSyntax or MemberDeclarationSyntax or UsingDirectiveSyntax);
        bool isInCode = holder is StatementSyntax or ArrowExpressionClauseSyntax;
        if (followsRunners && isInCode && name.FirstAncestorOrSelf<MethodDeclarationSyntax>() is { } runner && RunsDelegate(runner, name))
            return [runner.Identifier.ValueText];
        if (holder is ParameterSyntax { Default: not null, Parent.Parent: { } callee } optional && word.ValueText == "Gfp")
            return NamesWithDefault(optional, callee);
        bool isReturned = holder is ReturnStatementSyntax or ArrowExpressionClauseSyntax
            && (name.Parent == holder || (name.Parent is ElementAccessExpressionSyntax element && element.Parent == holder));
        return (isReturned ? holder!.FirstAncestorOrSelf<MemberDeclarationSyntax>() : holder) switch
        {
            UsingDirectiveSyntax { Alias: { } alias } => [alias.Name.Identifier.ValueText],
            ParameterSyntax { Parent.Parent: TypeDeclarationSyntax } parameter => [parameter.Identifier.ValueText],
            BaseFieldDeclarationSyntax field => field.Declaration.Variables.Select(variable => variable.Identifier.ValueText),
            PropertyDeclarationSyntax property => [property.Identifier.ValueText],
            MethodDeclarationSyntax method => [method.Identifier.ValueText],
            BaseTypeDeclarationSyntax type => [type.Identifier.ValueText],
            _ => [],
        };
    }

    /// <summary>
    /// A caller that leaves the mask out spells only the method or the type. A primary constructor's members spell
    /// the parameter.
    /// </summary>
    private static string[] NamesWithDefault(ParameterSyntax mask, SyntaxNode callee) => callee switch
    {
        MethodDeclarationSyntax method => [method.Identifier.ValueText],
        ConstructorDeclarationSyntax constructor => [constructor.Identifier.ValueText],
        TypeDeclarationSyntax type => [type.Identifier.ValueText, mask.Identifier.ValueText],
        _ => [],
    };

    /// <summary>Whether a method that spells the name invokes one of its parameters, or hands one to the method of that name.</summary>
    private static bool RunsDelegate(MethodDeclarationSyntax method, SimpleNameSyntax name)
    {
        bool IsParameter(ExpressionSyntax value) => value is IdentifierNameSyntax { Identifier.ValueText: var spelt }
            && method.ParameterList.Parameters.Any(parameter => parameter.Identifier.ValueText == spelt);

        bool InvokesParameter(InvocationExpressionSyntax call) =>
            call.Expression is MemberAccessExpressionSyntax { Name.Identifier.Text: "Invoke" } access
                ? IsParameter(access.Expression)
                : IsParameter(call.Expression);

        bool handsOneOn = name.Qualified().Parent is InvocationExpressionSyntax forward
            && forward.ArgumentList.Arguments.Any(each => IsParameter(each.Expression));
        if (handsOneOn)
            return true;
        return method.ParameterList.Parameters.Count > 0
            && method.DescendantNodes().OfType<InvocationExpressionSyntax>().Any(InvokesParameter);
    }
}
