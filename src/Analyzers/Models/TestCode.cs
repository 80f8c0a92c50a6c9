using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Models;

/// <summary>Recognises tests and the code that serves them. It reads syntax, so a missing framework changes nothing.</summary>
internal static class TestCode
{
    private const string Suffix = "Attribute";

    /// <summary>Whether a node is in a class that has a test, or in a file that imports a test framework.</summary>
    public static bool Includes(SyntaxNode code) => code.AncestorsAndSelf().Any(outer => outer switch
    {
        TypeDeclarationSyntax type => type.Members.Any(IsTest),
        BaseNamespaceDeclarationSyntax space => space.Usings.Any(ImportsFramework),
        CompilationUnitSyntax file => file.Usings.Any(ImportsFramework),
        _ => false,
    });

    private static bool IsTest(MemberDeclarationSyntax member) =>
        member is MethodDeclarationSyntax { AttributeLists: { Count: > 0 } lists }
        && lists.SelectMany(list => list.Attributes).Any(mark => Is(TestMark.Test, mark.Name.SimpleName()?.Replace(Suffix, "")));

    private static bool ImportsFramework(UsingDirectiveSyntax import) => Is(TestMark.Framework, import.Name?.ToString());

    private static bool Is(TestMark mark, string? name) => name is not null && Library.TestLines.GetValueOrDefault(name) == mark;
}
