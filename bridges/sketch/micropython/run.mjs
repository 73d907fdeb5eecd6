// node run.mjs SCRIPT [LIBRARY...] runs a script in MicroPython. The interpreter has files of its own: copies
// of the script's folder and the libraries, our modules, and the link to the bridge as a device.
import { Buffer } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";

/**
 * @typedef {(stream: unknown, memory: Int8Array, offset: number, size: number) => number} Transfer
 * @typedef {object} Files
 * @property {(folder: string) => void} mkdirTree
 * @property {(file: string, content: Uint8Array | string) => void} writeFile
 * @property {(major: number, minor: number) => number} makedev
 * @property {(device: number, calls: {read: Transfer, write: Transfer}) => void} registerDevice
 * @property {(file: string, device: number) => void} mkdev
 * @typedef {{FS: Files, runPython: (code: string) => void}} Interpreter
 */

// As in ../core/oledsim_requests.h.
const link = 3;
const printRequest = 1;
const requestSize = 32;
const sizeField = 20;

const largestFile = 4 << 20;
const mostFiles = 2000;

/** @param {Uint8Array | Int8Array} bytes */
function send(bytes) {
    try {
        for (let done = 0; done < bytes.length;) done += fs.writeSync(link, bytes, done);
    } catch {
        process.exit(0);
    }
    return bytes.length;
}

/** @param {Uint8Array} bytes */
function print(bytes) {
    const request = Buffer.alloc(requestSize);
    request.writeUInt32LE(printRequest, 0);
    request.writeUInt32LE(bytes.length, sizeField);
    send(Buffer.concat([request, bytes]));
}

/**
 * This interpreter has no code emitters, so their decorators become comments.
 * @param {string} file
 */
function contentOf(file) {
    const content = fs.readFileSync(file);
    if (!file.endsWith(".py")) return content;
    const text = content.toString("latin1").replace(/^\xEF\xBB\xBF/, "");
    return Buffer.from(text.replace(/^([ \t]*)@(micropython\.(native|viper))/gm, "$1#$2"), "latin1");
}

/**
 * What lies nearest to the top comes first, since the folder may be a whole home.
 * @param {Files} files
 * @param {string} top
 */
function copyFolder(files, top) {
    let left = mostFiles;
    const folders = [top];
    for (const folder of folders) {
        files.mkdirTree(folder);
        /** @type {string[]} */
        let names = [];
        try {
            names = fs.readdirSync(folder).filter((name) => !name.startsWith("."));
        } catch {
            continue;
        }
        for (const name of names) {
            if (--left < 0 && (folder !== top || !name.endsWith(".py"))) continue;
            const file = path.join(folder, name);
            try {
                const facts = fs.statSync(file);
                if (facts.isDirectory()) folders.push(file);
                else if (facts.isFile() && facts.size <= largestFile) files.writeFile(file, contentOf(file));
            } catch {
                // A script that needs it will say so.
            }
        }
        if (left < 0) return;
    }
}

const [script, ...libraries] = process.argv.slice(2);
const here = path.dirname(fileURLToPath(import.meta.url));
const { loadMicroPython } = await import(new URL("interpreter/micropython.mjs", import.meta.url).href);
/** @type {Interpreter} */
const interpreter = await loadMicroPython({ stdout: print, stderr: print, linebuffer: false, heapsize: 8 << 20 });
const files = interpreter.FS;

const device = files.makedev(64, 0);
files.registerDevice(device, {
    read: (_stream, memory, offset, size) => fs.readSync(link, memory, offset, size, null) || process.exit(0),
    write: (_stream, memory, offset, size) => send(memory.subarray(offset, offset + size)),
});
files.mkdirTree("/oledsim");
files.mkdev("/oledsim/link", device);
for (const name of fs.readdirSync(here).filter((each) => each.endsWith(".py")))
    files.writeFile(`/oledsim/${name}`, fs.readFileSync(path.join(here, name)));
for (const folder of [path.dirname(script), ...libraries]) copyFolder(files, folder);
files.writeFile(script, contentOf(script));
files.writeFile("/oledsim/arguments", [script, ...libraries].join("\0"));
interpreter.runPython("import sys; sys.path.insert(0, '/oledsim'); import board_main; board_main.run()");
process.exit(0);
