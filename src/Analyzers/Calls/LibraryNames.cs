using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Collects the names by which code can use the runtime library, so that bodies which spell none can be passed over.</summary>
internal sealed class LibraryNames(SourceBodies sources, CancellationToken cancel)
{
    /// <summary>How far a name is followed: an attribute, the type that has it, a subtype, a method that returns that.</summary>
    private const int MostRounds = 6;

    /// <summary>The methods that have <c>[Saves]</c> or <c>[Restores]</c>.</summary>
    public IEnumerable<string> OfMarkedHalves() =>
        DeclaredWith(["Saves", "Restores", "SavesAttribute", "RestoresAttribute"])
            .Concat(ForeignMembers().OfType<IMethodSymbol>().Where(method => Mark.On(method).Any()).Select(method => method.Name));

    /// <summary>All that can stand for a restricted mask, a lock that reclaim takes, or a transaction.</summary>
    public HashSet<string> OfMasksAndLocks()
    {
        string[] marks = ["Gfp", "ReclaimLock", "ReclaimLockAttribute"];
        HashSet<string> names = [.. marks, .. ForeignMembers().Where(IsMaskOrLock).Select(member => member.Name)];
        string[] fresh = [.. names];
        for (int round = 0; round < MostRounds && fresh.Length > 0; round++)
            fresh = [.. DeclaredWith(fresh).Where(names.Add)];

        // With "using static", a mask needs no type name.
        names.UnionWith(["NoFs", "NoIo", "Fs", "Io", "Reclaim"]);
        return names;
    }

    private static bool IsMaskOrLock(ISymbol member)
    {
        ITypeSymbol? type = member is IMethodSymbol method ? method.ReturnType.Awaited() : member.VariableType();
        return Allocations.IsGfp(type) || Allocations.NeededUnder(member) != Restriction.None || Allocations.NeededUnder(type) != Restriction.None;
    }

    private IEnumerable<ISymbol> ForeignMembers() =>
        from assembly in sources.Compilation.SourceModule.ReferencedAssemblySymbols
        where LibraryUses.IsUserOfLibrary(assembly)
        from type in assembly.GlobalNamespace.AllTypes()
        from member in sources.MembersOf(type).Prepend(type)
        select member;

    /// <summary>The names of the declarations that have one of these words in their type, their attributes or their value.</summary>
    private List<string> DeclaredWith(string[] words)
    {
        NameIndex index = new(words);
        return [.. sources.Compilation.SyntaxTrees.SelectMany(tree => index.TokensIn(tree, cancel)).SelectMany(NamesDeclaredWith)];
    }

    private static IEnumerable<string> NamesDeclaredWith(SyntaxToken word)
    {
        if (word.Parent is not SimpleNameSyntax name)
            return [];
        SyntaxNode? holder = name.Ancestors().FirstOrDefault(node =>
            node is StatementSyntax or ArrowExpressionClauseSyntax or ParameterSyntax or MemberDeclarationSyntax or UsingDirectiveSyntax);
        bool isInCode = holder is StatementSyntax or ArrowExpressionClauseSyntax;
        if (isInCode && name.FirstAncestorOrSelf<MethodDeclarationSyntax>() is { } runner && RunsDelegate(runner, name))
            return [runner.Identifier.ValueText];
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

    /// <summary>Whether a method that spells the name invokes one of its parameters, or hands one to the method of that name.</summary>
    private static bool RunsDelegate(MethodDeclarationSyntax method, SimpleNameSyntax name)
    {
        bool IsParameter(ExpressionSyntax value) => value is IdentifierNameSyntax { Identifier.ValueText: var spelt }
            && method.ParameterList.Parameters.Any(parameter => parameter.Identifier.ValueText == spelt);

        if (name.Qualified().Parent is InvocationExpressionSyntax forward && forward.ArgumentList.Arguments.Any(each => IsParameter(each.Expression)))
            return true;
        return method.ParameterList.Parameters.Count > 0 && method.DescendantNodes().OfType<InvocationExpressionSyntax>().Any(call =>
            IsParameter(call.Expression is MemberAccessExpressionSyntax { Name.Identifier.Text: "Invoke" } access ? access.Expression : call.Expression));
    }
}
