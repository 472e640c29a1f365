/*
 * The menu entry for Gwyddion 3. It computes nothing: it writes a copy of the active image to a
 * temporary file, and starts acfcorr's window on that file.
 *
 * 'acfcorr install' compiles it, and defines two paths as strings: ACFCORR_PYTHON, the Python that
 * has acfcorr, and ACFCORR_GWYDDION, the program through which the window sends its graphs back.
 */

#include <glib/gstdio.h>
#include <gwy.h>

#define TITLE "Bias-Corrected Roughness"
#define INSTALL_AGAIN "Run the installer of acfcorr again ('acfcorr install'), and restart Gwyddion."
/* The number of characters that are shown from the end of Python's error output. */
#define LONGEST_REASON 1200

/* Show a message box, which does not block Gwyddion. This calls GTK alone. */
static void
show_error(const gchar *text, const gchar *details)
{
    GtkWidget *box = gtk_message_dialog_new(NULL, 0, GTK_MESSAGE_ERROR, GTK_BUTTONS_CLOSE,
                                            "%s", text);

    gtk_message_dialog_format_secondary_text(GTK_MESSAGE_DIALOG(box), "%s", details);
    gtk_window_set_title(GTK_WINDOW(box), "acfcorr failed");
    g_signal_connect(box, "response", G_CALLBACK(gtk_widget_destroy), NULL);
    gtk_window_present(GTK_WINDOW(box));
}

/* A new file that holds a copy of one image, with its mask, title, palette, metadata and log. */
static GwyFile*
copy_image(GwyFile *file, gint id)
{
    GwyFile *copy = gwy_file_new();
    GwyNield *mask = gwy_file_get_image_mask(file, id);
    GwyDict *meta = gwy_file_get_meta(file, GWY_FILE_IMAGE, id);
    const gchar *title = gwy_file_get_title(file, GWY_FILE_IMAGE, id);
    const gchar *palette = gwy_file_get_palette(file, GWY_FILE_IMAGE, id);
    g_autofree gchar *log_key = g_strdup_printf(GWY_FILE_PREFIX_IMAGE "/%d/log", id);
    GwyStringList *log = NULL;

    gwy_file_pass_image(copy, id, gwy_field_copy(gwy_file_get_image(file, id)));
    if (mask)
        gwy_file_pass_image_mask(copy, id, gwy_nield_copy(mask));
    if (meta)
        gwy_file_pass_meta(copy, GWY_FILE_IMAGE, id, gwy_dict_copy(meta));
    if (title)
        gwy_file_set_title(copy, GWY_FILE_IMAGE, id, title, FALSE);
    if (palette)
        gwy_file_set_palette(copy, GWY_FILE_IMAGE, id, palette);
    if (gwy_dict_gis_object_by_name(GWY_DICT(file), log_key, &log))
        gwy_dict_pass_object_by_name(GWY_DICT(copy), log_key, gwy_string_list_copy(log));
    return copy;
}

/* Write a temporary .gwy file, and return its path, or NULL. gwy_file_save() would not do, as it
 * takes the saved file for the user's own. */
static gchar*
write_temporary(GwyFile *copy, GError **error)
{
    g_autoptr(GFileIOStream) stream = NULL;
    g_autoptr(GFile) place = g_file_new_tmp("acfcorr-XXXXXX.gwy", &stream, error);
    GOutputStream *output;

    if (!place)
        return NULL;
    output = g_io_stream_get_output_stream(G_IO_STREAM(stream));
    if (g_output_stream_write_all(output, "GWYQ", 4, NULL, NULL, error)
        && gwy_serialize_gio(GWY_SERIALIZABLE(copy), output, error)
        && g_io_stream_close(G_IO_STREAM(stream), NULL, error))
        return g_file_get_path(place);
    g_file_delete(place, NULL, NULL);
    return NULL;
}

/* Say why the window has failed, if it has. A window that opens removes the copy itself. */
static void
window_ended(GObject *source, GAsyncResult *result, gpointer user_data)
{
    GSubprocess *window = G_SUBPROCESS(source);
    g_autofree gchar *path = user_data;
    g_autoptr(GBytes) output = NULL;

    g_unlink(path);
    if (g_subprocess_communicate_finish(window, result, NULL, &output, NULL)
        && g_subprocess_get_if_exited(window) && !g_subprocess_get_successful(window)) {
        gsize size;
        const gchar *said = g_bytes_get_data(output, &size);
        gsize shown = MIN(size, LONGEST_REASON);
        g_autofree gchar *reason = size ? g_utf8_make_valid(said + size - shown, shown)
                                        : g_strdup("Its Python gave no reason. " INSTALL_AGAIN);

        show_error("The window of acfcorr has failed.", reason);
    }
}

/* Start the window on the copy at `path`. `origin` is the user's file, or "" if it has no name. */
static gboolean
start_window(const gchar *path, const gchar *origin, GError **error)
{
    g_autoptr(GSubprocessLauncher) launcher
        = g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_PIPE);
    g_autoptr(GSubprocess) window = NULL;

    /* Python would import from the current folder, and without -E from another's PYTHONPATH. */
    g_subprocess_launcher_set_cwd(launcher, "/");
    g_subprocess_launcher_setenv(launcher, "ACFCORR_GWYDDION", ACFCORR_GWYDDION, TRUE);
    window = g_subprocess_launcher_spawn(launcher, error, ACFCORR_PYTHON, "-E", "-m",
                                         "acfcorr.app.gwyddion3_entry", path, origin, NULL);
    if (window)
        g_subprocess_communicate_async(window, NULL, NULL, window_ended, g_strdup(path));
    return window != NULL;
}

static void
run(GwyFile *file, G_GNUC_UNUSED GwyRunModeFlags mode)
{
    gint id = gwy_data_browser_get_current_data_id(GWY_FILE_IMAGE);
    const gchar *name = gwy_file_get_filename_sys(file);
    g_autofree gchar *origin = name ? g_canonicalize_filename(name, NULL) : g_strdup("");
    g_autofree gchar *path = NULL;
    g_autoptr(GError) error = NULL;
    GwyFile *copy;

    g_return_if_fail(id != GWY_FILE_ID_NONE);
    copy = copy_image(file, id);
    path = write_temporary(copy, &error);
    g_object_unref(copy);
    if (!path)
        show_error("acfcorr cannot write a temporary copy of the image.", error->message);
    else if (!start_window(path, origin, &error)) {
        g_autofree gchar *details = g_strconcat(error->message, "\n\n" INSTALL_AGAIN, NULL);

        g_unlink(path);
        show_error("acfcorr cannot start its Python.", details);
    }
}

static gboolean
report_other_version(G_GNUC_UNUSED gpointer user_data)
{
    g_autofree gchar *text
        = g_strdup_printf(TITLE " was installed for Gwyddion %d.%d, but this is %d.%d.",
                          GWY_VERSION_MAJOR, GWY_VERSION_MINOR,
                          gwy_version_major(), gwy_version_minor());

    if (gdk_display_get_default())
        show_error(text, INSTALL_AGAIN);
    return G_SOURCE_REMOVE;
}

/* In another version any function may take other arguments, even the one that adds a menu entry.
 * So there the module only asks for the version, and says what to do once Gwyddion has started. */
static gboolean
register_entry(void)
{
    if (gwy_version_major() != GWY_VERSION_MAJOR || gwy_version_minor() != GWY_VERSION_MINOR) {
        g_idle_add(report_other_version, NULL);
        return FALSE;
    }
    return gwy_image_func_register("acfcorr_roughness", run, "/_Statistics/" TITLE "...", NULL,
                                   GWY_RUN_INTERACTIVE | GWY_RUN_IMMEDIATE, GWY_MENU_FLAG_IMAGE,
                                   "Measure σ and T, corrected for the levelling of the lines");
}

/* GLib calls this on loading. Gwyddion would unload a module that adds no entry, and with it the
 * code of the message. */
G_MODULE_EXPORT const gchar* g_module_check_init(GModule *module);

const gchar*
g_module_check_init(GModule *module)
{
    g_module_make_resident(module);
    return NULL;
}

static GwyModuleInfo module_info = {
    .abi_version = GWY_MODULE_ABI_VERSION,
    .register_func = register_entry,
    .blurb = "Opens the active image in the window of acfcorr.",
    .author = "The acfcorr project",
    .version = "1",
    .copyright = "The acfcorr project",
    .date = "2026",
};

GWY_MODULE_QUERY(module_info)
