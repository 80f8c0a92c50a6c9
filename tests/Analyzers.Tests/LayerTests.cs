using System.Text.RegularExpressions;
using GfpScopes.Analyzers.Rules;
using Mono.Cecil;

namespace GfpScopes.Analyzers.Tests;

/// <summary>Each folder of the analyzer is one namespace, and uses only those above it in the architecture page's table.</summary>
public sealed partial class LayerTests
{
    private const string Prefix = "GfpScopes.Analyzers.";

    [Fact]
    public void No_folder_uses_one_below_it()
    {
        string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "architecture.md"));
        List<string> order = [.. Row().Matches(page.Split("## The analyzer")[1].Split("\n## ")[0]).Select(row => row.Groups[1].Value)];
        using var module = ModuleDefinition.ReadModule(typeof(ScopeAnalyzer).Assembly.Location);
        TypeDefinition[] types = [.. module.GetTypes().Where(type => FolderOf(type) is not null)];

        Assert.Equal(order.Order(), types.Select(FolderOf).Distinct().Order());
        Assert.Empty(
            from type in types
            from used in UsedBy(type)
            where FolderOf(used) is { } folder && order.IndexOf(folder) > order.IndexOf(FolderOf(type)!)
            select $"{type} uses {used}");
    }

    private static string? FolderOf(TypeReference type)
    {
        for (type = type.GetElementType(); type.IsNested;)
            type = type.DeclaringType;
        return type.Namespace.StartsWith(Prefix, StringComparison.Ordinal) ? type.Namespace[Prefix.Length..] : null;
    }

    private static IEnumerable<TypeReference> UsedBy(TypeDefinition type) =>
        type.Fields.Select(field => field.FieldType)
            .Concat(type.Interfaces.Select(each => each.InterfaceType))
            .Append(type.BaseType)
            .Concat(type.Methods.SelectMany(UsedBy))
            .OfType<TypeReference>();

    private static IEnumerable<TypeReference?> UsedBy(MethodDefinition method) =>
        method.Parameters.Select(parameter => parameter.ParameterType)
            .Append(method.ReturnType)
            .Concat(method.Body?.Instructions.Select(step => step.Operand as TypeReference ?? (step.Operand as MemberReference)?.DeclaringType) ?? []);

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex Row();
}
