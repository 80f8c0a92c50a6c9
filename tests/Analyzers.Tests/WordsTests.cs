using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;

namespace GfpScopes.Analyzers.Tests;

/// <summary>The searches of the text may choose too much to bind, but must not choose too little.</summary>
public sealed class WordsTests
{
    private static readonly string[] Noises = [" ", "\n", "\r\n", "\t", " /* a = b; */ ", " // Begin(\n", "\n// x.y = true;\n", "/**/"];

    [Fact]
    public void Every_name_is_found_whatever_stands_between_the_tokens()
    {
        foreach (SyntaxTree tree in NoisyCases())
        {
            SyntaxToken[] names =
                [.. tree.GetRoot().DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken) && !token.IsMissing)];
            Assert.Equal(names, new NameIndex(names.Select(name => name.ValueText)).TokensIn(tree, CancellationToken.None));
        }
    }

    [Fact]
    public void No_member_with_a_clue_is_ruled_out_by_its_words()
    {
        SyntaxNode[] members =
            [.. NoisyCases().SelectMany(tree => tree.GetRoot().DescendantNodes()).Where(node => node.HasCode() && Clues.In(node) is not null)];

        Assert.NotEmpty(members);
        Assert.All(members, member =>
            Assert.True(ClueWords.AreIn(Words.Of(member.SyntaxTree, CancellationToken.None), member.FullSpan), member.ToString()));
    }

    [Theory]
    [InlineData("/*\n// */ int Name;")]
    [InlineData("string _text = $@\"\n// {Name}\";")]
    [InlineData("string _link = \"https://host\", Name;")]
    [InlineData("int /* a // b */ Name;")]
    [InlineData("int /* a *//* b */ Name;")]
    [InlineData("int _half = 4 /* a */// b\n, Name;")]
    [InlineData("int _half = 4 /* a *// 2, Name;")]
    [InlineData("int @Name;")]
    [InlineData("int größe, Name;")]
    [InlineData("// other\u2028int Name;")]
    public void A_name_is_found_after(string members)
    {
        SyntaxTree tree = CSharpSyntaxTree.ParseText($"class C {{\n{members} }}");

        Assert.Equal("Name", Assert.Single(new NameIndex(["Name"]).TokensIn(tree, CancellationToken.None)).ValueText);
    }

    [Fact]
    public void A_huge_file_gives_the_same_answers_once_it_is_sorted()
    {
        const int Fields = 5_000;
        string fields = string.Concat(Enumerable.Range(0, Fields).Select(field => $"int f{field} = f{(field + 1) % Fields};\n"));
        SyntaxTree tree = CSharpSyntaxTree.ParseText($"class C {{ {fields} }}");

        Assert.All(Enumerable.Range(0, Fields), field =>
            Assert.Equal(2, new NameIndex([$"f{field}"]).TokensIn(tree, CancellationToken.None).Count()));
    }

    /// <summary>Each case as it is, and with spaces, line ends and comments after some of its tokens.</summary>
    private static IEnumerable<SyntaxTree> NoisyCases()
    {
        var random = new Random(1);
        foreach (SyntaxTree tree in CaseTests.AllNames.Select(name => CSharpSyntaxTree.ParseText(CaseTests.Read(name))))
        {
            yield return tree;
            yield return CSharpSyntaxTree.ParseText(string.Concat(tree.GetRoot().DescendantTokens().Select(token =>
                token.ToFullString() + Noise())));
        }

        string Noise() => random.Next(6) == 0 ? Noises[random.Next(Noises.Length)] : "";
    }
}
