import{readFileSync as n,writeFileSync as t}from"fs";import{join as r}from"path";import{pathToFileURL as l}from"url";var[e="",p="",o=""]=process.argv.slice(2),{loadPyodide:m}=await import(l(r(e,"pyodide.mjs")).href),i=await m({indexURL:e,lockFileContents:p});i.FS.writeFile("/source.zip",n(o));i.runPython(`
import importlib.util, marshal, warnings, zipfile

warnings.simplefilter("ignore")
with zipfile.ZipFile("/source.zip") as source, zipfile.ZipFile("/compiled.zip", "w") as compiled:
    for name in source.namelist():
        content = source.read(name)
        if name.endswith(".py"):
            code = compile(content, name, "exec", dont_inherit=True)
            name, content = name + "c", importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
        compiled.writestr(zipfile.ZipInfo(name), content)
`);t(o,i.FS.readFile("/compiled.zip"));
