using System.Globalization;
using System.Reflection;

namespace GfpScopes.CodeFixes.Tests.Harness;

/// <summary>Builds a project and runs its method named Demo, which says in a string what the program did.</summary>
internal static class Demos
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(20);

    public static async Task<Assembly> LoadAsync(this Project project)
    {
        using var image = new MemoryStream();
        var result = (await project.GetCompilationAsync())!.Emit(image);
        Assert.Empty(result.Diagnostics.Where(complaint => complaint.Severity >= DiagnosticSeverity.Warning));
        return Assembly.Load(image.ToArray());
    }

    /// <summary>Checks that both versions build without a warning and do the same, in Debug and in Release.</summary>
    public static async Task AssertSameAsync(Project before, Project after)
    {
        foreach (string[] symbols in (string[][])[["DEBUG", "ON"], ["OFF"]])
            Assert.Equal(Run(await before.Defining(symbols).LoadAsync()), Run(await after.Defining(symbols).LoadAsync()));
    }

    // On a thread of its own, so that neither a deadlock nor a leaked scope or culture reaches other tests.
    private static string? Run(Assembly program)
    {
        if (program.GetExportedTypes().Select(type => type.GetMethod("Demo"))
            .SingleOrDefault(found => found is not null) is not { } demo)
        {
            return null;
        }

        string outcome = "";
        var thread = new Thread(() => outcome = Invoke(demo)) { IsBackground = true };
        thread.Start();
        Assert.True(thread.Join(s_patience), "The program hangs.");
        return outcome;
    }

    private static string Invoke(MethodInfo demo)
    {
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
        try
        {
            return $"{demo.Invoke(demo.IsStatic ? null : Activator.CreateInstance(demo.DeclaringType!), null)}";
        }
        catch (TargetInvocationException thrown)
        {
            return thrown.InnerException!.GetType().Name;
        }
    }
}
