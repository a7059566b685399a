import type { FormHTMLAttributes, InputHTMLAttributes, ReactNode } from "react";
import type { FormView } from "./form-view";

interface FormProps extends Omit<FormHTMLAttributes<HTMLFormElement>, "hidden"> {
  view: FormView;
  /** Values that travel with the form. Absent ones are left out. */
  carry?: Record<string, string | undefined>;
}

export function Form({
  view,
  carry = {},
  className = "stack",
  children,
  ...attributes
}: FormProps): ReactNode {
  return (
    <form method="post" action={view.action} className={className} {...attributes}>
      {Object.entries(carry).map(
        ([name, value]) => value && <input key={name} type="hidden" name={name} value={value} />,
      )}
      {children}
    </form>
  );
}

interface ControlProps extends InputHTMLAttributes<HTMLInputElement> {
  view: FormView;
  name: string;
  label: ReactNode;
  hint?: ReactNode;
}

function controlId({ action }: FormView, name: string): string {
  return `${action.replace("/forms/", "").replaceAll("/", "-")}-${name}`;
}

/** The attributes that tie a control to its hint and its error, and those two. */
function describe(
  view: FormView,
  name: string,
  hint?: ReactNode,
): [InputHTMLAttributes<HTMLElement>, ReactNode] {
  const id = controlId(view, name);
  const error = view.errors[name];
  const describedBy = [error && `${id}-error`, hint && `${id}-hint`]
    .filter((part) => typeof part === "string")
    .join(" ");
  return [
    {
      id,
      name,
      "aria-invalid": error ? true : undefined,
      "aria-describedby": describedBy || undefined,
      ...(error && { autoFocus: true }),
    },
    <>
      {error && (
        <p id={`${id}-error`} className="field-error" role="alert">
          {error}
        </p>
      )}
      {hint && (
        <p id={`${id}-hint`} className="hint">
          {hint}
        </p>
      )}
    </>,
  ];
}

export function Field({ view, name, label, hint, defaultValue, ...attributes }: ControlProps): ReactNode {
  const [control, notes] = describe(view, name, hint);
  return (
    <div className="field">
      <label htmlFor={control.id}>{label}</label>
      <input defaultValue={view.values?.[name] ?? defaultValue} {...attributes} {...control} />
      {notes}
    </div>
  );
}

export function Checkbox({
  view,
  name,
  label,
  hint,
  defaultChecked,
  ...attributes
}: ControlProps): ReactNode {
  const [control, notes] = describe(view, name, hint);
  const isChecked = view.values ? view.values[name] !== undefined : defaultChecked;
  return (
    <div className="field">
      <label className="choice">
        <input type="checkbox" value="1" defaultChecked={isChecked} {...attributes} {...control} />
        <span>{label}</span>
      </label>
      {notes}
    </div>
  );
}

interface SelectProps extends Pick<ControlProps, "view" | "name" | "label" | "hint" | "form"> {
  defaultValue?: string;
  options: [value: string, label: string][];
}

export function Select({ view, name, label, hint, form, defaultValue, options }: SelectProps): ReactNode {
  const [control, notes] = describe(view, name, hint);
  return (
    <div className="field">
      <label htmlFor={control.id}>{label}</label>
      <select form={form} defaultValue={view.values?.[name] ?? defaultValue} {...control}>
        {options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
      {notes}
    </div>
  );
}

interface ButtonFormProps extends Pick<FormProps, "view" | "carry"> {
  tone?: "primary" | "danger";
  /** For a button that stands in a row of others with the same text. */
  describedBy?: string;
  children: ReactNode;
}

/** A form that is only a button. */
export function ButtonForm({ view, carry, tone, describedBy, children }: ButtonFormProps): ReactNode {
  return (
    <Form view={view} carry={carry} className="button-form">
      <button className={tone} aria-describedby={describedBy}>
        {children}
      </button>
    </Form>
  );
}
